title: "Can Stern Judging invade Simple Standing? (N = 100)"

params:
  types: [SS, SJ]             # the first is the resident
  mixing: [1, 0.1, 0.02]      # 1 is well mixed; below it, each norm gossips mostly within itself
  tau: {from: 0.01, to: 10, num: 46, scale: log}
sweeps:
  growth: {solver: stability}
  chance: {solver: fixation}

plot:
  - x: tau
    xscale: log
    ylim: [-0.03, 0.01]
    layers:
      - {sweep: growth, y: lambda_sj, color: mixing, dash: solid}
      - {sweep: growth, kind: hline, at: 0, label: neutral}
  - x: tau
    xscale: log
    ylim: [0, 1.5]
    ylabel: relative fixation probability Nρ of SJ
    layers:
      - {sweep: chance, y: N * rho_sj_in_ss, color: mixing}
      - {sweep: chance, kind: hline, at: 1, label: neutral}

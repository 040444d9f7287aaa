title: "Stationary distribution of competing norms, in the small-mutation limit"

params:
  types: [SJ, SS, SH, ALLC, ALLD]
sweeps:
  by_tau:                     # well mixed, and with each type gossiping mostly within itself
    solver: fixation
    params: {mixing: [1, 0.02], tau: {from: 0.03, to: 3, num: 41, scale: log}}
  by_mixing:
    solver: fixation
    params: {tau: 0.4, mixing: {from: 0.003, to: 1, num: 41, scale: log}}
  small:                      # small enough to simulate, with payoff variation within a type
    solver: fixation
    params: {N: 30, payoffs: spread, tau: {from: 0.2, to: 1.1, step: 0.1}}
  agents:
    solver: simulate
    params: {N: 30, tau: [0.5, 0.7, 1], mutation: 0.0001, generations: 1500000, replicates: 6, output: summary}

plot:
  - &panel {sweep: by_tau, where: {mixing: 1}, title: "N = 100, well mixed", x: tau, xscale: log, ylim: [-0.03, 1.03],
            dash: solid, y: [stationary_sj, stationary_ss, stationary_sh, stationary_allc, stationary_alld]}
  - {<<: *panel, where: {mixing: 0.02}, title: "N = 100, mixing 0.02"}
  - {<<: *panel, sweep: by_mixing, where: {tau: 0.4}, title: "N = 100, τ = 0.4", x: mixing}
  - <<: *panel
    where: {N: 30}
    xscale: linear
    title: "N = 30, well mixed"
    layers:
      - {sweep: small}
      - {sweep: agents, kind: points, y: [share_sj, share_ss, share_sh, share_allc, share_alld], label: agent-based simulation}

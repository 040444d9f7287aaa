title: "Fig. S6: bias and the gossip needed to resist ALLD, by norm"

params: {against: ALLD}
sweeps:
  biased:
    solver: threshold
    params: {beta: {from: -1, to: 1, step: 0.01}}
    cases:
      - {norm: SS, bc: 1.2, noise: [0.05, 0.2, 0.35]}
      - {norm: [SJ, SH], noise: [0.5, 2, 3.5]}
  noiseless:
    solver: threshold
    cases: [{norm: SS, bc: 1.2}, {norm: [SJ, SH]}]

plot:
  sweep: biased
  x: beta
  y: tau_star
  facet: [norm, bc, noise]
  ylim: [0, 0.5]
  layers:
    - {kind: region, label: all-DISC resists ALLD}
    - {kind: line}
    - {kind: hline, sweep: noiseless, at: tau_star, label: τ* without noise}

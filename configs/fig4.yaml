title: "Fig. 4: biased gossip can facilitate or impede cooperation"

sweeps:
  biased:
    solver: threshold
    params:
      noise: [0.5, 2, 3.5]                    # μ+ν
      beta: {from: -1, to: 1, step: 0.01}     # at −1 noise only turns good into bad, and at +1 the reverse
  noiseless:
    solver: threshold

plot:
  sweep: biased
  x: beta
  y: tau_star
  facet: noise                                # a panel for each value
  ylim: [0, 0.5]
  layers:
    - {kind: region}
    - {kind: line}
    - {kind: hline, sweep: noiseless, at: tau_star, label: τ* without noise}

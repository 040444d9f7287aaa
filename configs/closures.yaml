title: "Stability of all-DISC at noise 2: each closure compared with simulation"

params: {norm: SJ, noise: 2}
sweeps:
  theory:
    solver: threshold
    params:
      closure: [figures, text, agents]
      beta: {from: -1, to: 1, step: 0.005}
  agents:                     # simulations with 1% of each invader among discriminators
    solver: measure
    params:
      N: 200
      mix: {allc: 0.01, alld: 0.01, disc: 0.98}
      beta: {from: -1, to: 1, step: 0.2}
      tau: {from: 0.1, to: 1.5, step: 0.2}
      generations: 2000

plot:
  x: beta
  facet: closure
  ylim: [0, 1.6]
  ylabel: gossip duration τ
  layers:
    - {kind: region, sweep: theory, y: tau_star}
    - {kind: points, sweep: agents, y: tau, color: fittest, style: fittest}

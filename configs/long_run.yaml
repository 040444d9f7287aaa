title: "The cooperation index of ALLC, ALLD and DISC with mutation (N = 50, b/c = 5)"

params: {N: 50}
sweeps:
  theory:
    solver: stationary
    params:
      norm: [SJ, SS, SH, SC]
      mutation: [0.0001, 0.001, 0.003, 0.01]
      tau: [0, 0.1, {from: 0.2, to: 0.6, step: 0.04}, 0.7, 0.8, 1, 1.2, 1.5, 1.8]
      payoffs: spread         # payoffs vary within a strategy, as in the simulations
  agents:                     # only at rates at which runs of this length forget their initial condition
    solver: simulate
    params:
      norm: [SJ, SS, SH, SC]
      mutation: [0.003, 0.01]
      tau: [0.2, 0.6, 1.2, 1.8]
      mix: 33/33/34
      generations: 20000
      replicates: 6
      output: summary
  states:
    solver: stationary
    params: {tau: 0.6, mutation: 0.001, payoffs: spread, output: states}
  rare:
    solver: fixation
    params: {tau: 0.6, payoffs: spread}

plot:
  width: 170mm
  height: 200mm
  columns: 2
  panels:
    - x: tau
      y: cooperation
      color: mutation
      facet: norm
      ylim: [0, 1]
      ylabel: cooperation index
      layers:
        - {sweep: theory, label: pairwise comparison process}
        - {sweep: agents, kind: points, label: simulation ± 1 s.e.}
    - {sweep: states, kind: distribution, title: "SJ, τ = 0.6, mutation rate 0.001"}
    - {sweep: rare, kind: invasion, title: "SJ, τ = 0.6, small-mutation limit"}

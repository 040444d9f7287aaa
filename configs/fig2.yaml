title: "Fig. 2: sufficiently long gossip stabilises cooperation"

sweeps:
  flow:                       # the gradient of selection
    solver: equilibrium
    params: {tau: &durations [0.4, 0], mix: {grid: 14}}
  basin:                      # the outcome from each initial condition
    solver: destination
    params: {tau: *durations, mix: {grid: 100}}
  rest:
    solver: rest_points
    params: {tau: *durations}
  agents:                     # one simulation of 100 individuals from each of six initial conditions
    solver: simulate
    params:
      tau: *durations
      mix:                    # ALLC, ALLD, DISC
        [[0.6, 0.3, 0.1], [0.4, 0.4, 0.2], [0.2, 0.5, 0.3], [0.6, 0.1, 0.3], [0.4, 0.2, 0.4], [0.2, 0.3, 0.5]]
      output: trajectory
      record_every: 10
  threshold:
    solver: threshold
    params: {bc: {from: 1, to: 7, step: 0.01}}
  relaxation:                 # reputations on their way to equilibrium, at all-DISC
    solver: relaxation
    params: {tau: [0, 0.4, 0.8, inf], r0: 0.337, t: {from: 0, to: 11, step: 0.1}}

plot:
  columns: 4
  panels:
    - title: τ = 0.4
      where: {tau: 0.4}
      layers: &replicator
        - &basin {kind: basin, sweep: basin}
        - {kind: flow, sweep: flow}
        - {kind: rest_points, sweep: rest}
    - title: τ = 0.4, N = 100
      where: {tau: 0.4}
      layers: &simulation [*basin, {kind: path, sweep: agents, color: mix}]
    - {title: τ = 0, where: {tau: 0}, layers: *replicator}
    - {title: "τ = 0, N = 100", where: {tau: 0}, layers: *simulation}
    - sweep: threshold
      x: bc
      y: tau_star
      ylim: [0, 1.2]
      layers: [{kind: region}, {kind: line}, {kind: vline, at: bc_star, label: critical b/c}]
    - &time
      sweep: relaxation
      x: t
      y: r_disc
      layers:
        - {color: tau, where: {tau: [0, 0.4, 0.8]}}
        - {dash: dashed, label: τ = ∞, where: {tau: inf}}
    - {<<: *time, y: agreement}

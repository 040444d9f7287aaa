title: "The leading eight under simultaneous observation: Hilbe et al.'s model (τ = 0), and with gossip"

params:
  norm: [L1, L2, L3, L4, L5, L6, L7, L8]
  witness: shared
  observe: 0.9
  misperceive: 0.05
  ua: 0
  ue: 0
  initial_views: 1
sweeps:
  theory:
    solver: equilibrium
    params: {tau: [0, 0.005, 0.01, 0.02, 0.035, 0.05, 0.075, 0.1, 0.15, 0.2, 0.3, 0.4, 0.6, 0.8, 1]}
  agents:
    solver: measure
    params: {tau: [0, 0.1, 0.4, 1], N: 200, burn_in: 2000, generations: 5000}

plot:
  - &cooperation
    where: {norm: [L1, L2, L3, L4]}
    x: tau
    y: cooperation
    color: norm
    ylim: [0, 1]
    layers: [{sweep: theory, dash: solid, label: theory}, {sweep: agents, kind: points, label: agent-based simulation}]
  - {<<: *cooperation, where: {norm: [L5, L6, L7, L8]}}

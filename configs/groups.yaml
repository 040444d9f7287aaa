title: "Groups that seldom mix need more gossip (N = 100)"

params:
  groups: [2, 4, 8]
sweeps:
  threshold:
    solver: threshold
    params: {mixing: &mixing {from: 0.001, to: 1, num: 13, scale: log}}
  theory:
    solver: stability
    params: {tau: 0.4, mixing: *mixing}
  agents:
    solver: measure
    params: {tau: 0.4, mixing: [0.001, 0.01, 0.1, 1]}

plot:
  - {sweep: threshold, x: mixing, y: tau_star, color: groups, xscale: log, ylim: [0, 0.45]}
  - title: τ = 0.4
    x: mixing
    y: cooperation
    color: groups
    xscale: log
    layers: [{sweep: theory, dash: solid}, {sweep: agents, kind: points, label: agent-based simulation}]

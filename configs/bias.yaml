title: "Negative gossip about outsiders lowers the reputation of a 20% minority (group 2)"

params: {groups: 80/20, mixing: 0.1, tau: 0.4, noise: 1, beta_in: 1}
sweeps:
  views:
    solver: views
    params: {beta_out: &bias {from: -1, to: 1, step: 0.1}}
  theory:
    solver: stability
    params: {beta_out: *bias}
  agents:
    solver: measure
    params: {beta_out: [-1, -0.5, 0, 0.5, 1]}

plot:
  - &panel {x: beta_out, xlabel: "gossip bias about outsiders (about insiders, +1)", colors: ["#0072B2", "#D55E00"],
            layers: [{sweep: views, y: view, color: subject, style: observer}]}
  - <<: *panel
    y: cooperation
    colors: ["#009E73"]
    layers: [{sweep: theory, label: theory}, {sweep: agents, kind: points, label: agent-based simulation}]

title: "Bias against outsiders costs a minority (group 2, a fifth) its good name"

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
  - &panel {x: beta_out, xlabel: "bias about outsiders (about insiders it is 1)", colors: ["#0072B2", "#D55E00"],
            layers: [{sweep: views, y: view, color: subject, style: observer}]}
  - <<: *panel
    y: cooperation
    colors: ["#009E73"]
    layers: [{sweep: theory, label: theory}, {sweep: agents, kind: points, label: agents}]

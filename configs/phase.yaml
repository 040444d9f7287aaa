title: "Stability and cooperation rate of all-DISC"

solver: stability
params:
  norm: [SJ, SS, SH]
  bc: {from: 1, to: 7, step: 0.1}
  tau: {from: 0, to: 2.5, step: 0.025}

plot:                         # one column of a journal; `gossip plot phase.yaml --format pdf`
  width: 86mm
  font_size: 8
  facet: norm
  x: tau
  y: bc
  ylim: [1, 7]
  zlim: [0, 1]
  colors: [black]
  layers:
    - {kind: heatmap, z: cooperation, mask: stable}
    # These edges are exact. They do not depend on b/c, so the rows of one value suffice.
    # `above` leaves out the τ at which no b/c is stable, and `min` keeps an infinite bc_max off the panel.
    - &edge {kind: line, y: bc_min, where: {bc: 1}, above: {bc_max: 0}, dash: solid, label: stability boundary}
    - {<<: *edge, y: "min(bc_max, 100)"}

title: "Where all-DISC is stable, and how much it helps"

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
  zlim: [0, 1]
  layers:
    - {kind: heatmap, z: cooperation, mask: stable}
    - {kind: contour, z: stable, label: edge of stability}

title: "The cooperative basin grows with gossip"

solver: rest_points
params:
  norm: [SJ, SS, SH, SC]
  tau: [{from: 0, to: 0.5, step: 0.025}, {from: 0.6, to: 3, step: 0.2}]

plot:                         # the share of all starts that do not end at all-ALLD
  x: tau
  y: cooperative_basin
  color: norm
  ylim: [0, 1]

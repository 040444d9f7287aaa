title: "The cooperative basin grows with gossip"

solver: rest_points
params:
  norm: [SJ, SS, SH, SC]
  tau: [{from: 0, to: 0.4, step: 0.025}, 0.5, 0.6, 0.8, 1, 1.25, 1.5, 2]

plot:                         # the share of all starts that do not end at all-ALLD
  x: tau
  y: cooperative_basin
  color: norm
  ylim: [0, 1]

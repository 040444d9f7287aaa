title: "Gossip shrinks the basin of ALLD, but that need not bring cooperation"

solver: rest_points
params:
  norm: [SJ, SS, SH, SC]
  tau: [{from: 0, to: 0.4, step: 0.025}, 0.5, 0.6, 0.8, 1, 1.25, 1.5, 2]

plot:
  - &panel {x: tau, y: cooperative_basin, color: norm, ylim: [0, 1]}
  - {<<: *panel, y: mean_cooperation}     # the cooperation rate at each rest point, weighted by its basin

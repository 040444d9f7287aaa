title: "L7 has the largest basin of cooperation under short gossip, and L8 under long gossip"

solver: rest_points
params:
  norm: [L1, L2, L3, L4, L5, L6, L7, L8]
  tau: [0.02, 0.05, 0.1, 0.2, 0.4, 0.8, 1.6, 3.2]

plot:
  - &panel {x: tau, y: cooperative_basin, color: norm, dash: solid, xscale: log, ylim: [0, 1]}
  - {<<: *panel, y: mean_cooperation}     # the cooperation rate at each rest point, weighted by its basin

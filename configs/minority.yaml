title: "Negative gossip about outsiders costs a 20% minority (group 2), and shrinks the basin of cooperation"

params: {groups: 80/20, tau: 0.4, noise: 1, beta_in: 1}
sweeps:
  payoffs:
    solver: positions
    params: {mixing: 0.1, beta_out: {from: -1, to: 1, step: 0.1}}
  basin:
    solver: rest_points
    params: {beta_out: [-1, 0, 1], mixing: [0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1]}

plot:
  - {sweep: payoffs, x: beta_out, y: payoff, color: group,
     xlabel: "gossip bias about outsiders (about insiders, +1)", ylabel: "payoff of a discriminator"}
  - {sweep: basin, x: mixing, y: cooperative_basin, color: beta_out, xscale: log, ylim: [0, 0.4]}

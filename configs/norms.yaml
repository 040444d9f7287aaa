title: "Critical gossip duration of each norm (p, q), at b/c = 5"

solver: threshold
params:
  p: {from: 0, to: 1, step: 0.02}     # the probability that cooperating with a bad recipient is assessed as good
  q: {from: 0, to: 1, step: 0.02}     # the same for defecting against a bad recipient

plot: {x: p, y: q, z: tau_star, zlim: [0, 2]}

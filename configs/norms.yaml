title: "The gossip that each norm (p, q) needs at b/c = 5"

solver: threshold
params:
  p: {from: 0, to: 1, step: 0.02}     # the chance that helping a bad person counts as good
  q: {from: 0, to: 1, step: 0.02}     # the chance that refusing one does

plot: {x: p, y: q, z: tau_star, zlim: [0, 2]}

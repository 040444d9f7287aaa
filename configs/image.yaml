title: "Image matrices after short and long gossip (Stern Judging, N = 60)"

solver: image
params:
  N: 60
  mix: 20/30/50
  generations: [1, 2000]      # a single generation, and the mean of many
  tau: [0.05, 0.4, 2]

plot: {x: subject, y: observer, z: view, facet: [generations, tau], zlim: [0, 1], cmap: cividis}

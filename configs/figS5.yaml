title: "Fig. S5: bias and agreement after gossip, at all-DISC"

solver: equilibrium           # the mix is all-DISC by default
params:
  noise: [0.5, 2, 3.5]
  beta: {from: -1, to: 1, step: 0.05}
  tau: {from: 0, to: 0.5, step: 0.02}

plot:                         # g2: both think good; b2: both think bad; d2: they differ
  - {x: beta, y: tau, z: g2, facet: noise, zlim: [0, 1]}
  - {x: beta, y: tau, z: b2, facet: noise, zlim: [0, 0.6]}
  - {x: beta, y: tau, z: d2, facet: noise, zlim: [0, 0.25]}

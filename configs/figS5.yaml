title: "Fig. S5: bias and agreement after gossip, at all-DISC"

solver: equilibrium           # the population is all-DISC by default
params:
  noise: [0.5, 2, 3.5]
  beta: {from: -1, to: 1, step: 0.05}
  tau: {from: 0, to: 0.5, step: 0.02}

plot:                         # two observers agree on good (g2), agree on bad (b2), or disagree (2 * d2)
  - &g2 {x: beta, y: tau, z: g2, zlim: [0, 1], facet: noise, where: {noise: 0.5}}
  - &b2 {<<: *g2, z: b2}
  - &d2 {<<: *g2, z: 2 * d2, zlim: [0, 0.5], math: true, zlabel: 'probability that the views differ, $2\tilde{d}_2$'}
  - {<<: *g2, where: {noise: 2}}
  - {<<: *b2, where: {noise: 2}}
  - {<<: *d2, where: {noise: 2}}
  - {<<: *g2, where: {noise: 3.5}}
  - {<<: *b2, where: {noise: 3.5}}
  - {<<: *d2, where: {noise: 3.5}}

title: "Fig. S1: a single source compared with peer gossip"

solver: equivalence           # τ = −log(1 − Q²)
params:
  tau: {from: 0, to: 4, step: 0.01}

plot: {x: tau, y: equivalent_consult, ylim: [0, 1]}

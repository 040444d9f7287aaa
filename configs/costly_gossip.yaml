title: "Pairwise invasibility plots for a costly rate of speaking"

solver: stability
params:
  tau: 0.4
  speak_cost: [0, 0.05, 0.1]
  types:
    resident: {speak: &speak {from: 0.1, to: 3, step: 0.1}}
    mutant: {speak: *speak}

plot: {x: speak_resident, y: speak_mutant, z: lambda_mutant, facet: speak_cost, zlim: [-0.1, 0.1]}

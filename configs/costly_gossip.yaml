title: "Pairwise invasibility plots for a costly rate of speaking"

solver: stability
params:
  tau: 0.4
  speak_cost: [0, 0.05, 0.1]
  types:
    resident: {speak: &speak {from: 0.1, to: 3, step: 0.1}}
    mutant: {speak: *speak}

plot:
  x: speak_resident
  y: speak_mutant
  facet: speak_cost
  zlim: [-0.1, 0.1]
  layers:
    - {kind: heatmap, z: lambda_mutant}
    # The fitness is 0 all along the diagonal. Dividing that out leaves the other curve of neutral mutants.
    - {kind: contour, z: lambda_mutant / (speak_mutant - speak_resident), levels: [0], label: neutral mutants}

title: "Who in the karate club can defect and get away with it, at τ* = 0.059"

solver: positions
params:
  network: {name: karate, groups: club}
  tau: 0.059

plot:
  width: 178mm
  height: 95mm
  panels:
    - {kind: network, z: lambda_alld, zlabel: gain from defecting}
    - {kind: points, x: degree, y: lambda_alld, color: group, xlabel: number of ties,
       ylabel: what ALLD earns there over DISC}

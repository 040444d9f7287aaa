title: "Invasion fitness of ALLD at each position in the karate club, at τ* = 0.059"

solver: positions
params:
  network: {name: karate, groups: club}
  tau: 0.059

plot:
  width: 178mm
  height: 95mm
  panels:
    - {kind: network, z: lambda_alld}
    - x: degree
      y: lambda_alld
      layers: [{kind: points, color: group}, {kind: hline, at: 0, label: neutral}]

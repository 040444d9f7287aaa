params:
  hearing: {name: majority, conform: [0, 0.1, 1]}
sweeps:
  theory: {solver: equilibrium, params: {tau: {from: 0, to: 0.6, step: 0.005}}}
  agents: {solver: measure, params: {tau: [0.02, 0.1, 0.2, 0.4, 0.6]}}
plot:
  x: tau
  y: cooperation
  color: hearing_conform
  layers: [{sweep: theory}, {sweep: agents, kind: points, label: simulation}]

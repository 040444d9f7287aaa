solver: stability
params:
  norm: SJ
  bc: [2, 10]
  ua: 0.001
  tau: [0.5, inf]
  mu: 0.25
  nu: 0

solver: stability
params:
  norm: Stern-Judging
  b/c: [2, 10]
  ua: 0.001
  tau: [0.5, inf]
  µ: 0.25
  nu: 0

solver: stability
params:
  norm: SJ
  bc: ["2", 010]
  ua: 1e-3
  tau: [.5, .inf]
  mu: 1/4
  nu: −0

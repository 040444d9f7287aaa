# line 2: limit of 10⁹
solver: stability
params:
  tau: {from: 0, to: 1, num: 1e5}
  bc: {from: 1, to: 2, num: 1e5}

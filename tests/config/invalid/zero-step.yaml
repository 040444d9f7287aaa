# line 4: step of tau is 0
solver: stability
params:
  tau: {from: 0, to: 1, step: 0}

# line 4: end it at 0.9
solver: stability
params:
  tau: {from: 0, to: 1, step: 0.3}

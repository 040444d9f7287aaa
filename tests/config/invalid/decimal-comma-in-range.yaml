# line 4: decimal comma
solver: stability
params:
  tau: {from: 0, to: 1, step: 0,1}

# line 5: consult cannot go with tau (tau-and-consult.yaml:4)
solver: stability
params:
  tau: 1
  Q: 0.5

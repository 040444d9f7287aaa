# line 4: tau is not taken by threshold
solver: threshold
params:
  tau: 1

# line 5: limit of 20,000
solver: measure
params:
  tau: 1
  N: 20001

# line 6: whole number
solver: measure
params:
  tau: 1
  mix: [0, 0, 1]
  N: 10.5

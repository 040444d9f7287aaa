# line 5: mu cannot go with noise
solver: threshold
params:
  noise: 1
  mu: 1

# line 5: put it under `params:`
solver: stability
params:
  tau: 1
bc: 3

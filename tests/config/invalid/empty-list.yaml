# line 4: empty list
solver: stability
params:
  tau: []

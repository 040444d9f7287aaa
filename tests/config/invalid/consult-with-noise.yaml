# line 5: consult takes no noise
solver: stability
params:
  consult: 0.5
  noise: 1

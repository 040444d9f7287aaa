# line 2: needs norm_q
solver: threshold
params:
  p: 0.5

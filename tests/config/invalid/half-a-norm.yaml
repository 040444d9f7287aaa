# line 4: needs norm_q
solver: threshold
params:
  p: 0.5

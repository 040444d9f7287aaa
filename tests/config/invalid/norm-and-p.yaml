# line 5: norm_p cannot go with norm (norm-and-p.yaml:4)
solver: threshold
params:
  norm: SJ
  norm_p: 0.5

# line 5: given twice, here and at two-names.yaml:4
solver: stability
params:
  tau: 1
  τ: 2

# line 5: given twice, here and at twice.yaml:4
solver: stability
params:
  tau: 1
  tau: 2

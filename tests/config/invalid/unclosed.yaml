# line 4: not valid YAML
solver: stability
params:
  tau: [1, 2
  bc: 3

# line 5: decimal comma
solver: stability
params:
  tau: 1
  bc: [1,5, 2,5]

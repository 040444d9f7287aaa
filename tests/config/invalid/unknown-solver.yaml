# line 2: did you mean "threshold"?
solver: treshold
params:
  bc: 2

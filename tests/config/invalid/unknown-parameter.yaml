# line 5: did you mean "noise"?
solver: stability
params:
  tau: 1
  nosie: 1

# line 5: did you mean "title"?
solver: stability
params:
  tau: 1
titel: x

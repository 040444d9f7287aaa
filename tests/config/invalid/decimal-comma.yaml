# line 5: decimal comma
solver: stability
params:
  tau: 1
  ua: 0,02

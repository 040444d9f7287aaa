# line 5: ua is 0.7, but an error rate lies between 0 and 0.5
solver: stability
params:
  tau: 1
  ua: 0.7

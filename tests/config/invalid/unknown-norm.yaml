# line 4: did you mean "Shunning"?
solver: threshold
params:
  norm: shuning

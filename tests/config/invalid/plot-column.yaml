# line 5: did you mean "tau_star"?
solver: threshold
params:
  bc: [2, 3]
plot: {x: bc, y: taustar}

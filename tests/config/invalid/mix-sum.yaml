# line 5: sums to 0.9
solver: equilibrium
params:
  tau: 1
  mix: {allc: 0.2, alld: 0.3, disc: 0.4}

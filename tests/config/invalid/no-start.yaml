# line 2: simulate needs mix
solver: simulate
params:
  tau: 1

# line 4: not a number
solver: stability
params:
  tau: yes

# line 4: tau is empty
solver: stability
params:
  tau:

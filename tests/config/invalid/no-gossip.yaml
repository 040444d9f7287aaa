# line 2: needs tau or consult
solver: stability
params:
  bc: 2

# line 4: tags
solver: stability
params:
  tau: !!python/object/apply:os.mkdir [ran]

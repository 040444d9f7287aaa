# line 4: limit of 20 levels
solver: stability
params:
  tau: [[[[[[[[[[[[[[[[[[[[[[[[[[[[[[1]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]

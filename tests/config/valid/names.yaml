Solver: Stability
PARAMS:
  Norm: stern judging
  BC: [2, 1e1]
  u_a: 0.001
  τ: [0.5, ∞]
  μ: 0.25
  ν: 0

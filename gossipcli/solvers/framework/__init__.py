"""What the solvers share: how one is declared, its options, and its use of theory or simulation."""

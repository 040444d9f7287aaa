"""What the solvers share: how one is declared, its options, and its way to the theories or to agents."""

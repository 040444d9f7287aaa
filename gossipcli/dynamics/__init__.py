"""How strategies change: the replicator dynamics, and the pairwise comparison process (Fermi rule)."""

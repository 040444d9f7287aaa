"""What strategies do over time: trajectories, rest points, basins and the Fermi chain."""

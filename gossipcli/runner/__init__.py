"""From a sweep to its rows: in blocks, on threads or a cluster, and able to go on after a stop."""

"""The pair equations: the first two moments of the image matrix, for groups, networks and types."""

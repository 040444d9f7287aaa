"""Population structure for gossip: groups, families of networks, and networks from users' files."""

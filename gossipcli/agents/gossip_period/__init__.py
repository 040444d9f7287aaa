"""One period of peer gossip among agents, which is a voter model, by each of the ways to draw it."""

"""The ways to simulate one period of peer gossip, which is a voter model."""

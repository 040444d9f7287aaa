"""Numerical methods that know nothing of gossip."""

"""What follows from any theory's reputations: payoffs, invasion fitness and stable windows of gossip."""

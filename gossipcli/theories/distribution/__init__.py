"""The whole distribution of a reputation, for third-order norms and other ways of observing."""

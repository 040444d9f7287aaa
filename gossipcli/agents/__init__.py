"""The agent-based simulation. `events` is the reference engine, and `fast_engine` the default."""

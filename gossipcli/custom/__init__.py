"""Opinion-update rules that users write: reading them, recording them, and running them safely."""

"""The finite population. `events` is the reference; `bitrows` and `shortcut` are the fast engine."""

"""From tables and a plot's spec to a picture. Nothing here knows any one figure."""

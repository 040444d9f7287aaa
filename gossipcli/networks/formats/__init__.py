"""One module for each format. `choice` says which one reads a file."""

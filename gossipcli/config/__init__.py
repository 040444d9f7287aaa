"""From text to checked sweeps. Every message names the file, the line and the remedy."""

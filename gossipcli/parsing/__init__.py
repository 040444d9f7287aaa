"""From text to the values of one parameter. Every message names the file, the line and the remedy."""

"""From a config to its files and its picture: the one path that the command line and Python share."""

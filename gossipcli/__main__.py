"""`python -m gossipcli` is the command `gossip`."""

from .cli import main

main()

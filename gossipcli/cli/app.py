"""The whole Typer app, for programs that embed or test it."""

from .commands import COMMANDS, app_with

app = app_with(COMMANDS)

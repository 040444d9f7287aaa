"""Arithmetic and conditions on whole columns. They are parsed and interpreted, and never run as code."""

from .expression import Expression, Outcome

__all__ = ["Expression", "Outcome"]

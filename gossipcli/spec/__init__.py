"""The specification of a model: `Model`, its parts, and the points of a sweep that it is built from."""

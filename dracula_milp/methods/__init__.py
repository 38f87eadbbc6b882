"""The entry points, and each method as a list of stages."""

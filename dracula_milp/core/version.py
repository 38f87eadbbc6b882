"""The one definition of the package's version. The build reads it too."""

__version__ = "0.3.0"

"""The release. It stands alone, so that any layer can read it."""

__version__ = "1.1.0"

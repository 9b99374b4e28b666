"""The questions of the searches."""

"""The cluster search."""

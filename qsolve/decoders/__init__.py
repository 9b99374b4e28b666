"""Solver answers as witnesses and codes, checked without any solver."""

"""The information-set search."""

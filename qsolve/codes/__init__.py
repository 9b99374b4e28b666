"""Codes, Paulis, constructions and families."""

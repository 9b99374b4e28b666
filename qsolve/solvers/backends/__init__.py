"""python-sat and CP-SAT, with their workarounds."""

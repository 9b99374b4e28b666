"""The search by a SAT solver."""

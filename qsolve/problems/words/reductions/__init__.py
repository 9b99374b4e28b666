"""Reductions as values. The checker trusts this folder; how they are chosen is in `solvers/distance/proposals/`."""

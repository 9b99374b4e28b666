"""The questions, as frozen data, with their reductions and symmetries."""

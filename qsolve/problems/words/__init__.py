"""The question under every distance, with its reductions and symmetries."""

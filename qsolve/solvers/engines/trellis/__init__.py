"""The `trellis` engine: dynamic programming over partial syndromes along an order (encodings/trellis.md)."""

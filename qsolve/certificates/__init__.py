"""The certificate format, its writer and its checkers."""

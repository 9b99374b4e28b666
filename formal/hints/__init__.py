"""Turns a certificate into the hints that the proved checker tests. Nothing here is trusted.

It needs the standard library alone. It also refuses, with a reason, entries that are false but would go unused.
"""

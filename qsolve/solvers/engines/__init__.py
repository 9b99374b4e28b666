"""The ways to search one word problem."""

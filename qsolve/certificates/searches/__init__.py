"""One checker for each search, and the parts that they share."""

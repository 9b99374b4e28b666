"""Instance files, workers and the results log."""

"""Stage 4: from a table to what it means: bench readings, or the parameters of runs."""

"""Stage 3: from a sheet to its table: the header, the body and the rows that only sum up."""

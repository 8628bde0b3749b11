"""Stage 2: from text or a workbook to a sheet of cells, and from a cell to its number."""

"""One module for each command. Each imports the workbook only when it runs, to start quickly."""

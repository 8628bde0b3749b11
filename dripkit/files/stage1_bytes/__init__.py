"""Stage 1: from a path to its bytes, and from bytes to text."""

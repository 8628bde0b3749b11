"""Users' files, fits, and the statistics of agreement."""

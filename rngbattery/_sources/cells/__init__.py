"""Stage 2: which cells of a text or a table are the data."""

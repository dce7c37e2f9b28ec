"""Stage 1: what holds the data. It comes out as typed numbers, as bytes or as text."""

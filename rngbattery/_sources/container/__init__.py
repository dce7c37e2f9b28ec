"""What holds the data. It comes out as arrays, as bytes or as text."""

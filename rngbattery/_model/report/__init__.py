"""A report's data, and its arrangement for reading."""

"""The report of a run: its stored form, its text and its files."""

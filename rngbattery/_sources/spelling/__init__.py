"""Stage 3: how cells spell their values. It is the same for a whole file and for one column."""

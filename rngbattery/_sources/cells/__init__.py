"""A text as plain rows of cells. Nothing here knows what a cell means."""

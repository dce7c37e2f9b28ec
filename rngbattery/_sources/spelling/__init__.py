"""How cells spell their values. Nothing here knows where in a table they stood."""

"""Everything that turns a SOURCE argument into a stream of values."""

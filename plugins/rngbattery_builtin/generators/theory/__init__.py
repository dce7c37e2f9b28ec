"""Periods, lattices and jumps from the parameters. Imported only when they are asked for."""

"""What a plugin sees: blocks, sources, integrals, reports and the base classes."""

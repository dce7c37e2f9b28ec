"""Numerical tools that both laws and tests use."""

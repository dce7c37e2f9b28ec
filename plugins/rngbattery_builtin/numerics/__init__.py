"""Numerical tools that several kinds of component use."""

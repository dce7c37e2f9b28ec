"""Errors, units, specs and atomic writes."""

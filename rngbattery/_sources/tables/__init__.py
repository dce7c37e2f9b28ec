"""Describing a table's columns, and choosing its heading, data and spelling by that."""

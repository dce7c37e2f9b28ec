"""Blocks to summaries, summaries to p-values, p-values to a verdict."""

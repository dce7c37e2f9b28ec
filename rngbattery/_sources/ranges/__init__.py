"""Inferring the range of integers and the grid of floats, without failing a sound source."""

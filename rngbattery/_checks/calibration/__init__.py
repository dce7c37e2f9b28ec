"""Checking that a test is honest about sound data, and that plugins keep their contracts."""

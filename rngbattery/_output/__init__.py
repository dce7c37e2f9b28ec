"""Reports as text and as files, and reading stored reports back."""

"""The six kinds of component that a plugin can supply."""

"""The base classes of the components that a plugin can supply."""

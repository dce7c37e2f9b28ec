"""The hooks, and the registry that calls them."""

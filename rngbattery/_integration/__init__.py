"""Monte Carlo integration: what estimators are given, and the functions that call them."""

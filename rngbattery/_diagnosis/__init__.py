"""Plain explanations of a failure, tried on the data itself. None of them decides a verdict."""

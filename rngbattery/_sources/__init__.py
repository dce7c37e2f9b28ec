"""Files, pipes, Python objects and generators, as sources of values.

`stages.py` takes a file or a pipe out of its `container`. If that gives a text or a table, `tables`
chooses among its `cells` and finds their `spelling`. The result is `Numbers`, as from the Python
objects of `objects`. `DataSource` then finds their range or grid with `ranges`.
"""

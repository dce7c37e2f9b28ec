"""Files, pipes, Python objects and generators, as streams of values.

A file or a pipe passes through three stages, which `stages.py` joins: `container`, `cells` and
`spelling`. They give `Numbers`, as do the Python objects of `objects`. `DataSource` then
finds their range or grid with `ranges`.
"""

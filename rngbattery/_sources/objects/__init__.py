"""Python's own objects as sources: arrays, functions, samplers and generators."""

"""What is built on the engine: calibration, comparison and checks of samplers."""

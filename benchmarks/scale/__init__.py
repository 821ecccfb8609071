"""Time and memory at census scale: `python -m benchmarks.scale --help`."""

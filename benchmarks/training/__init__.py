"""Rebuilds the lift detector's network: `python -m benchmarks.training.train`."""

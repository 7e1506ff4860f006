"""Counts repetitions as one person means them, from their practice lifts. See docs/counter.md."""

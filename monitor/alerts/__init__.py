"""Alerts at the therapist's end: which are open, how they look, and how they sound."""

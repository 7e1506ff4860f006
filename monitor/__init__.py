"""The therapist's window, reports, and the commands that analyse recordings."""

__all__: list[str] = []

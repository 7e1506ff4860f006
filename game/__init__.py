"""The Pygame game and kiosk."""

__all__: list[str] = []

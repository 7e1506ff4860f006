"""Whatever yields readings: our node, bought sensors, files, the keyboard and the simulator."""

__all__: list[str] = []

"""The station: sensors, rules, records and the live link. The windows decide nothing."""

__all__: list[str] = []

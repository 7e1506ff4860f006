"""The station: its loop, the visit that it hosts, and how both are written down."""

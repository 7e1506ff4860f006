"""Decoders for sensors that people can buy. Each turns bytes into readings and does no I/O."""

"""Trains the networks that ship in assets/models."""

"""Intensity and activity from boosted trees, after Reiss and Stricker 2011."""

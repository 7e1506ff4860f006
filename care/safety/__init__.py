"""The guard that judges every reading, and the one table of alerts. Both are handed their time."""

"""A patient's pages: history, days, prescription and replay."""

"""What is kept about patients, in SQLite."""

"""The rules of an exercise session. They are handed their time, and open no window and no file."""

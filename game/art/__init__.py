"""Pictures, all painted by code at the size of the window."""

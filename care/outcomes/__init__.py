"""What the records show about a patient, computed once for the screen and the report."""

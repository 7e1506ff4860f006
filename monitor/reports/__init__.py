"""What leaves Liftwell: the PDF report, CSV files and FHIR."""

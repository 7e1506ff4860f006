"""Serial and Bluetooth links that mend themselves, and finding what is in reach."""

"""What the result and the sheet show."""

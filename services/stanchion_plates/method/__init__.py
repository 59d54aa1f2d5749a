"""The assembly of plates, and the two methods that find its modes."""

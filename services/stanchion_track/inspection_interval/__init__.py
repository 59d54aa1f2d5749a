"""`track/inspection-interval`: how often to test a rail, by a delay-time model."""

"""`beams/push-test`: push tests of shear connectors, after EN 1994-1-1 B.2.5."""

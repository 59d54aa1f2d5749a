"""`beams/tendon`: a post-tensioned tendon, after EN 1992-1-1 5.10."""

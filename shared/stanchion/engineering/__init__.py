"""Materials and profiles that several services need."""

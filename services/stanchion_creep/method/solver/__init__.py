"""The numerical solutions of the equations of creep."""

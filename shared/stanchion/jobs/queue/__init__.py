"""How a job gets solved: at once, or through the broker by a worker that holds it on a lease."""

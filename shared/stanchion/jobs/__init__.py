"""Jobs and teams. SQL is the record; the broker only rings a worker's doorbell."""

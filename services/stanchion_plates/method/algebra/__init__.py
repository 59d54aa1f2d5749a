"""The linear algebra that both methods share."""

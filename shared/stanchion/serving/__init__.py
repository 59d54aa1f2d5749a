"""Starts the processes of an installation, keeps them running and stops them."""

"""The numerical solvers, which integrate stress blocks and find neutral axes."""

"""Exit codes."""

OK = 0
NOT_A_PASS = 1
BAD_INPUT = 2
COULD_NOT_RUN = 3

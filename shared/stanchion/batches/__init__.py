"""Many cases of one calculation: a base request, and what each case changes in it."""

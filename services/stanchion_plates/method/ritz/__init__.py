"""The Ritz method: conforming elements of high order, with a count of the modes by negative pivots."""

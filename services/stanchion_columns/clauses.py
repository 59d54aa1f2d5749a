"""The standards that clauses are cited from, each with the space that a clause's number follows."""

EC2 = "EN 1992-1-1:2004 "
EC3 = "EN 1993-1-1:2005 "
EC4 = "EN 1994-1-1:2004 "

AXES = ("y", "z")

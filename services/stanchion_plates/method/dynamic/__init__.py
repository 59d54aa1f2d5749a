"""The dynamic stiffness method of Damnjanović et al. (2017), with the count of Wittrick and Williams."""

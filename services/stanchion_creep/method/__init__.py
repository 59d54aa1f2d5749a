"""The engineering: the models of the concrete, the composite beam, and its checks."""

"""The engineering: friction, draw-in, losses and the stress in the concrete."""

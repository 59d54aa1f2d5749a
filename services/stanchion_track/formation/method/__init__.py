"""The engineering: requirements, thickness, plate load tests, gradings and the pressure on the earth."""

"""From an evaluated check to its record: the steps, the branches that they took, and the verdict."""

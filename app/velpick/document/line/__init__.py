"""The models that span many locations: the velocity field, stacks, pick sets and exports."""

"""What a user can set: the vars, and the input tables with their columns."""

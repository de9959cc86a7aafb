"""What a build has left in the warehouse, and whether it can be trusted."""

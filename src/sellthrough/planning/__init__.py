"""From an event's targets to its prices: selection, holdout and depth optimisation."""

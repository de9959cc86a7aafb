"""What every other package may use: arrays, errors, safe files and the description of a column."""

"""What the columns of a sales file mean: the span of a row, whether it counts, and its price."""

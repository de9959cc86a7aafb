"""What published events earned."""

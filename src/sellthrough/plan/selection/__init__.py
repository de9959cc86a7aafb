"""Which products go on sale, and at what depth Ithax puts them."""

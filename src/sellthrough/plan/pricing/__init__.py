"""The best depth for each product that is on sale."""

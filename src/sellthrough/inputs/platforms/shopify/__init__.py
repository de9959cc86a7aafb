"""Shopify's exports as inputs."""

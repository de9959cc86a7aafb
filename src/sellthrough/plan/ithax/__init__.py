"""Ithax: choose the products of an event, and their depths, from stock and cover alone."""

"""Demand models: units sold as a function of depth, and their validation."""

"""Doubts about a week's inputs and plans, and what is done about each. docs/alerts.md describes the checks."""

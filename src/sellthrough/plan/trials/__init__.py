"""The random draws that make an event measurable."""

"""From an event's targets to its prices. It takes arrays and frames, and knows no engine."""

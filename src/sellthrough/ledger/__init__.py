"""The ledger of published plans: the one thing that a build cannot make again."""

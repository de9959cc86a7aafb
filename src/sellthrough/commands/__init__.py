"""The `sellthrough` command."""

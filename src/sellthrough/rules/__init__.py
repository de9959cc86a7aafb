"""The price rules: what each may be set to, and which prices it forbids."""

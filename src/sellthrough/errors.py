"""The one exception that carries a message meant for a user."""


class SellthroughError(Exception):
    """Something that the user can put right. The message says what and how."""

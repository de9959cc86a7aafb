"""Errors that carry a message meant for a user."""


class SellthroughError(Exception):
    """Something that the user can put right. The message says what and how."""


LOCKED = (
    "The warehouse {} is locked: another program has it open, and even a read-only connection counts. "
    "Close that program and run this again. Point BI tools at the Parquet copies in output_dir, which never lock."
)


def is_lock_error(error: Exception) -> bool:
    return "set lock on file" in str(error) or "being used by another process" in str(error)

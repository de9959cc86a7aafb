"""Errors that carry a message meant for a user."""

import errno
import os


class SellthroughError(Exception):
    """Something that the user can put right. The message says what and how."""


LOCKED = (
    "The warehouse {} is locked: another program has it open, and even a read-only connection counts. "
    "Close that program and run this again. Point BI tools at the Parquet copies in output_dir, which never lock."
)


def is_lock_error(error: Exception) -> bool:
    return "set lock on file" in str(error) or "being used by another process" in str(error)


def is_disk_full(error: BaseException) -> bool:
    """Or a quota is used up. DuckDB, Arrow and XlsxWriter pass on only the system's words."""
    return any(os.strerror(code) in str(error) for code in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG))


def disk_full(error: BaseException) -> str:
    cause = next(line for line in str(error).splitlines() if is_disk_full(Exception(line))).strip()[:300]
    return (
        f"The disk is full ({cause}). Free some space, in the folder for temporary files too, and run this again. "
        "The last plan and the ledger are safe."
    )

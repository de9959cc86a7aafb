"""Counts in whole sentences."""


class Count(int):
    """A number that chooses its own words: f"{Count(3):# price is|# prices are} low" gives "3 prices are low"."""

    def __format__(self, words: str) -> str:
        if "|" not in words:
            return format(int(self), words or ",")
        one, several = words.split("|")
        return (one if self == 1 else several).replace("#", f"{int(self):,}")


# The subject of a sentence about the row that a message names, and all the others with the same fault.
ROWS_LIKE_THIS = "Rows like this one ({count:,} in all)"

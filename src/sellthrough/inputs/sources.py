"""Find the files or the table behind an input, and open them."""

import difflib
import glob
from pathlib import Path

from sellthrough.inputs.delimited import open_delimited
from sellthrough.inputs.headers import key
from sellthrough.inputs.sheet import Reading, Sheet, UnreadableError, literal
from sellthrough.inputs.workbook import open_workbook
from sellthrough.settings.tables import TABLES
from sellthrough.settings.variables import Settings

ENDINGS = (".csv", ".csv.gz", ".tsv", ".tsv.gz", ".parquet", ".xlsx")


def find_files(table: str, settings: Settings) -> list[Path]:
    """The file named after the input, else the parts of a Shopify export, known by their headers."""
    if settings.input_dir is None:
        return []
    folder = Path(settings.input_dir).expanduser()
    if not folder.is_dir():
        raise UnreadableError(f"The folder {folder} does not exist. Correct the var input_dir.")
    files = [path for path in sorted(folder.iterdir()) if not path.name.startswith(("~$", "."))]
    named = [path for path in files if _stem(path) == key(table) and path.name.lower().endswith(ENDINGS)]
    strangers = [path for path in files if _stem(path) not in map(key, (*TABLES, "inventory"))]
    exports = [path for path in strangers if path.suffix.lower() == ".csv" and _shopify_table(path) == table]
    if len(named) + bool(exports) > 1:
        raise UnreadableError(f"{' and '.join(path.name for path in named + exports)} all hold {table}. Keep one.")
    if not named and not exports and table in TABLES:
        # A lever under a mistyped name would otherwise be left out without a word.
        for path in files:
            if path.is_file() and difflib.get_close_matches(_stem(path), map(key, TABLES), 1, 0.85) == [key(table)]:
                raise UnreadableError(f"{path.name} is not read. Name it {table} with one of {', '.join(ENDINGS)}.")
    return named or exports


def _stem(path: Path) -> str:
    return key(path.name.partition(".")[0])


def _shopify_table(path: Path) -> str | None:
    with path.open("rb") as file:
        line = file.readline(2**16).replace(b"\0", b"").decode("ascii", "ignore")
    return shopify_table(line.replace(";", ",").replace("\t", ",").split(","))


def shopify_table(headers: list[str]) -> str | None:
    """Which of Shopify's exports has these headers, if any."""
    keys = set(map(key, headers))
    if "lineitemquantity" in keys:
        return "sales"
    if keys & {"handle", "urlhandle"} and "productid" not in keys and "fullprice" not in keys:
        if "variantprice" in keys or ("price" in keys and keys & {"option1value", "compareatprice"}):
            return "products"
        return "inventory" if "option1value" in keys else None
    return None


def open_file(path: Path, reading: Reading) -> Sheet:
    if path.suffix.lower() == ".xlsx":
        return open_workbook(path, reading)
    if path.suffix.lower() == ".parquet":
        pattern = glob.escape(str(path)) + ("/**/*.parquet" if path.is_dir() else "")
        return open_relation(f"read_parquet({literal(pattern)}, hive_partitioning = {path.is_dir()})", reading)
    return open_delimited(path, reading)


def open_relation(relation: str, reading: Reading) -> Sheet:
    described = reading.connection.sql(f"from {relation}")
    names = ", ".join(f"c{at}" for at in range(len(described.columns)))
    query = f"from (from {relation}) as given({names})"
    return Sheet(query, list(described.columns), [str(kind) for kind in described.types], first_row=1)

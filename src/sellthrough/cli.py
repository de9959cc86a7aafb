"""The `sellthrough` command."""

import argparse
import sys
from pathlib import Path

from sellthrough.errors import SellthroughError


def main(arguments: list[str] | None = None) -> None:
    given = _parser().parse_args(arguments)
    try:
        print(given.run(given))
    except (SellthroughError, OSError) as error:
        sys.exit(f"sellthrough: {error}")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="sellthrough", description="An open markdown optimiser for retailers.")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    init = commands.add_parser("init", help="make a dbt project for your shop, or link one to this installation")
    init.add_argument("folder", type=Path)
    init.set_defaults(run=_init)
    return parser


# Each command imports what it needs, so that --help is quick.
def _init(given: argparse.Namespace) -> str:
    from sellthrough.scaffold import make_shop

    return make_shop(given.folder)

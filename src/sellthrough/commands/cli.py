"""The `sellthrough` command."""

import argparse
import io
import os
import sys
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any

from sellthrough.common.errors import SellthroughError, disk_full, is_disk_full


def main(arguments: list[str] | None = None) -> None:
    given = _parser().parse_args(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a code page may lack the letters of an id
    try:
        print(given.run(given))
    except SellthroughError as error:
        sys.exit(f"sellthrough: {error}")
    except OSError as error:
        sys.exit(f"sellthrough: {disk_full(error) if is_disk_full(error) else error}")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="sellthrough", description="An open markdown optimiser for retailers.")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    init = commands.add_parser("init", help="make a dbt project for your shop, or link one to this installation")
    init.add_argument("folder", type=Path)
    init.set_defaults(run=_init)

    check = commands.add_parser("check", help="say how a folder of input files is read, and check it as a build would")
    check.add_argument("folder", type=Path)
    check.add_argument("--vars", default="{}", help="as for dbt, on top of those in ./dbt_project.yml")
    check.add_argument("--answer", action="append", default=[], metavar="SETTING", help="as a question gives it")
    check.add_argument("--save", action="store_true", help="write --answer and --vars into ./dbt_project.yml")
    check.add_argument("--quick", action="store_true", help="skip the checks that need dbt")
    check.set_defaults(run=_check)

    warehouse = argparse.ArgumentParser(add_help=False)
    build = warehouse.add_mutually_exclusive_group()
    build.add_argument("--db", type=Path, help="the warehouse (default: $SELLTHROUGH_DB, or sellthrough.duckdb)")
    build.add_argument("--output-dir", type=Path, metavar="DIR", help="the var output_dir of a build on Spark")
    warehouse.add_argument("--schema", help="the schema of the output tables, if the warehouse has several builds")

    ledger = argparse.ArgumentParser(add_help=False, parents=[warehouse])
    ledger.add_argument("event", metavar="EVENT")
    ledger.add_argument("--ledger-dir", type=Path, metavar="DIR", help="default: the build's var ledger_dir")

    publish = commands.add_parser("publish", parents=[ledger], help="freeze an event's plan in the ledger")
    publish.add_argument("--replace", action="store_true", help="supersede its run that has not started yet")
    publish.set_defaults(run=_publish)

    withdraw = commands.add_parser(
        "withdraw", parents=[ledger], help="cancel a run that has not started, or end an event"
    )
    withdraw.add_argument(
        "--from", dest="from_date", type=date.fromisoformat, metavar="DATE", help="end all its prices from this day on"
    )
    withdraw.set_defaults(run=_withdraw)

    report = commands.add_parser("report", parents=[warehouse], help="write the plan as one HTML page")
    report.add_argument("--output", type=Path, metavar="FILE", help="default: report.html in the build's output_dir")
    # Abbreviations of --output that --output-dir would make ambiguous.
    report.add_argument("--o", "--ou", "--out", "--outp", "--outpu", dest="output", type=Path, help=argparse.SUPPRESS)
    report.set_defaults(run=_report)

    variables = argparse.ArgumentParser(add_help=False)
    variables.add_argument("--vars", default="{}", help="as for dbt, on top of those in ./dbt_project.yml")
    pull = commands.add_parser("pull", parents=[variables], help="copy the inputs and the ledger from your warehouse")
    pull.set_defaults(run=_pull)

    push = commands.add_parser("push", parents=[variables, warehouse], help="load the outputs and the ledger into it")
    push.set_defaults(run=_push)

    week = commands.add_parser("week", parents=[variables, warehouse], help="pull, build, publish, push and report")
    week.add_argument("--publish", action="append", default=[], metavar="EVENT", help="may be given more than once")
    week.add_argument("--replace", action="store_true", help="as for publish")
    week.set_defaults(run=_week)

    compare = commands.add_parser("compare", help="list the prices in which two builds differ")
    compare.add_argument("old", type=Path, metavar="OLD_OUTPUT_DIR")
    compare.add_argument("new", type=Path, metavar="NEW_OUTPUT_DIR")
    compare.set_defaults(run=_compare)
    return parser


# Each command imports what it needs, so that --help is quick.
def _init(given: argparse.Namespace) -> str:
    from sellthrough.commands.init import make_shop

    return make_shop(given.folder)


def _check(given: argparse.Namespace) -> str:
    from sellthrough.commands.check import check

    return check(given.folder, given.vars, given.answer, given.save, given.quick)


def _publish(given: argparse.Namespace) -> str:
    from sellthrough.commands.publish import publish

    with _last_build(given) as warehouse:
        return publish(warehouse, given.event, given.ledger_dir, given.replace)


def _withdraw(given: argparse.Namespace) -> str:
    from sellthrough.commands.withdraw import withdraw

    with _last_build(given) as warehouse:
        return withdraw(warehouse, given.event, given.ledger_dir, given.from_date)


def _report(given: argparse.Namespace) -> str:
    from sellthrough.commands.report import report

    with _last_build(given) as warehouse:
        return report(warehouse, given.output)


def _pull(given: argparse.Namespace) -> str:
    from sellthrough.commands.project_vars import literal_settings
    from sellthrough.commands.pull import pull

    return str(pull(literal_settings(given.vars)))


def _push(given: argparse.Namespace) -> str:
    from sellthrough.commands.project_vars import literal_settings
    from sellthrough.commands.push import push

    with _last_build(given) as warehouse:
        return push(warehouse, literal_settings(given.vars).warehouse_schema)


def _week(given: argparse.Namespace) -> str:
    from sellthrough.commands.week import week

    if given.db:
        os.environ["SELLTHROUGH_DB"] = str(given.db)  # for dbt
    code, summary = week(given.vars, given.publish, given.replace, partial(_last_build, given))
    if code:
        print(summary)
        sys.exit(code)
    return summary


def _compare(given: argparse.Namespace) -> str:
    from sellthrough.commands.compare import compare

    return compare(given.old, given.new)


def _last_build(given: argparse.Namespace) -> Any:
    from sellthrough.commands.last_build import open_last_build

    return open_last_build(given.db, given.schema, given.output_dir)

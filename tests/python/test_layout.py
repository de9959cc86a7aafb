"""The library's shape, which docs/architecture.md describes."""

import ast
import re
import sys
import tomllib
from importlib.metadata import packages_distributions

from shops import DEFAULT_VARS, ROOT

from sellthrough.rules.definitions import RULES
from sellthrough.rules.words import RULE_WORDS

LIBRARY = ROOT / "src" / "sellthrough"
LAYERS = "common rules settings engine inputs problems demand results plan backtest ledger alerts demo builds exports"
LAYERS += " remote commands"
ALGORITHMS = ("rules", "demand", "results", "plan", "alerts")


def imports_of(folder):
    for path in folder.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                yield node.module


def test_a_package_imports_only_from_those_before_it():
    layers = LAYERS.split()
    assert {path.parent.name for path in LIBRARY.glob("*/__init__.py")} == set(layers)
    for at, layer in enumerate(layers):
        used = {name.split(".")[1] for name in imports_of(LIBRARY / layer) if name.startswith("sellthrough.")}
        assert used <= set(layers[: at + 1]), layer


def test_the_algorithms_know_no_engine_and_read_no_input():
    barred = ("sellthrough.engine", "sellthrough.inputs", "dbt", "duckdb", "pyspark")
    assert not [name for layer in ALGORITHMS for name in imports_of(LIBRARY / layer) if name.startswith(barred)]


def test_all_that_the_library_imports_is_a_declared_dependency():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    extras = (project["optional-dependencies"][name] for name in ("postgres", "snowflake", "bigquery"))
    declared, drivers = project["dependencies"], {re.match(r"[\w-]+", own)[0].replace("-", "_") for (own,) in extras}
    names = {re.match(r"[\w-]+", requirement)[0] for requirement in declared} | {"dbt-common"}  # dbt-core's own
    modules = {name.split(".")[0] for name in imports_of(LIBRARY)} - sys.stdlib_module_names - {"sellthrough", *drivers}
    providers = packages_distributions()
    assert not [name for name in modules if not names & {found.lower().replace("_", "-") for found in providers[name]}]


def test_every_var_is_in_the_manual():
    manual = (ROOT / "docs" / "settings.md").read_text()
    from_dbt = ("is_full_refresh", "project_dir", "command_line_vars")
    assert {rule.name for rule in RULES} <= DEFAULT_VARS.keys()
    assert not [name for name in DEFAULT_VARS if name not in from_dbt and f"`{name}`" not in manual]


def test_every_link_in_the_manual_leads_somewhere():
    broken = []
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors_of(target)):
                broken.append((page.name, path, anchor))
    assert not broken


def anchors_of(page):
    titles = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles]


def test_every_rule_that_can_hold_a_price_has_its_words():
    assert {rule.name for rule in RULES if rule.forbids} <= RULE_WORDS.keys()

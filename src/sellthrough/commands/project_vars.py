"""The vars of the dbt project that the shell is in, for a command that has no build to ask."""

from pathlib import Path
from typing import Any

import yaml  # type: ignore[import-untyped]

from sellthrough.commands.init import installed_project
from sellthrough.common.errors import SellthroughError


def project_vars(given: str = "{}") -> dict[str, Any]:
    """The defaults, then the project's, then those given as dbt takes them."""
    defaults = _mapping((installed_project() / "dbt_project.yml").read_text(encoding="utf-8"))["vars"]
    defaults = defaults["sellthrough__settings"] | defaults["sellthrough__rules"]
    project = Path("dbt_project.yml")
    own = (_mapping(project.read_text(encoding="utf-8")).get("vars") or {}) if project.is_file() else {}
    if unknown := sorted(map(str, _mapping(given).keys() - defaults.keys())):
        raise SellthroughError(f"There is no var {unknown[0]}. Correct its name.")
    chosen = own | (own.get("sellthrough") or {}) | _mapping(given)
    return defaults | {name: value for name, value in chosen.items() if name in defaults}


def _mapping(text: str) -> dict[str, Any]:
    try:
        found = yaml.safe_load(text) or {}
    except yaml.YAMLError:
        found = None
    if not isinstance(found, dict):
        raise SellthroughError("The vars cannot be read. Write them as dbt takes them: '{date_order: dmy}'.")
    return found

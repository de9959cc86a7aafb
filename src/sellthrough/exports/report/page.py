"""Put the data, the scripts and the charting library into one file."""

import json
from datetime import datetime
from importlib.resources import files
from pathlib import Path
from string import Template
from typing import Any

from sellthrough.common.files import replacing


def write_page(data: dict[str, Any], path: Path) -> None:
    def asset(name: str) -> str:
        return files(__package__).joinpath(name).read_text(encoding="utf-8")

    page = Template(asset("page.html")).substitute(
        style=asset("page.css"),
        plotly=files("plotly").joinpath("package_data/plotly.min.js").read_text(encoding="utf-8"),
        # With no "<" in it, no product's name can end the script element.
        data=json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
        script="\n".join(map(asset, ("format.js", "charts.js", "targets.js", "plan.js", "uplift.js", "page.js"))),
        written=f"{datetime.now().astimezone():%Y-%m-%d %H:%M %Z}",
    )
    with replacing(path) as draft:
        draft.write_text(page, encoding="utf-8")

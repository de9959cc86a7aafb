"""What the page shows, read from the output tables."""

import json
import re
from typing import Any

import pandas as pd

from sellthrough.builds.warehouse import Warehouse

_QUERIES = {
    "events": """
        select summary.*, published.published_at
        from event_summary as summary
        left join published_events as published
            on summary.event_id = published.event_id and summary.start_date = published.start_date and is_current
        left join int_sellthrough__events as given on summary.event_id = given.event_id
        order by summary.status != 'on_target', given.source_row, summary.event_id""",
    "groups": "from group_summary order by stock_value desc",
    "frontier": "from event_frontier order by stock_value, stock_depth",
    "season": "from season_outlook order by week",
    "outlook": "from event_outlook",
    "reliable": """
        select event_id,
            weighted_avg(coalesce(is_feasible, false)::int, full_price * stock_units * exchange_rate) as share
        from markdown_plan left join feasible_region using (product_group, depth) group by all""",
    "model": "select *, (select avg(randomised_share) from price_response) as randomised_share from demand_model",
    "mix": """
        select event_id, depth, ithax_depth, count(distinct (product_id, price_zone)) as products
        from markdown_plan group by all""",
    "iterations": "from ithax_iterations order by iteration",
    "curves": """
        select event_id, name as product_id, curves.depth, curves.expected_units, plan.depth as chosen
        from (select *, concat_ws(' at ', product_id, location_id) as name from demand_curves) as curves
        join (
            select *, concat_ws(' at ', product_id, location_id) as name from markdown_plan
            qualify row_number() over (partition by event_id order by md5(name)) <= 8
        ) as plan using (event_id, name)
        order by name, curves.depth""",
    "zones": """
        select event_id, price_zone, count(distinct location_id) as locations, count(distinct product_id) as products,
            sum(full_price * stock_units * exchange_rate) as stock_value,
            1 - sum(price * stock_units * exchange_rate) / stock_value as stock_depth,
            sum(expected_units) as expected_units,
            case when count(expected_profit) = count(*) then sum(expected_profit) end as expected_profit
        from markdown_plan where price_zone is not null group by event_id, price_zone order by price_zone""",
    "region": """
        from feasible_region
        qualify dense_rank() over (order by product_group) <= 60 order by product_group, depth""",
    "folds": "from fold_scores order by train_end",
    "online": """
        select event_id, start_date, sum(wape * units_sold) / sum(units_sold) as wape
        from online_scores natural join (from published_events where status = 'finished') where wape is not null
        group by all""",
    "uplift": """
        from event_uplift
        natural join (select event_id, start_date from published_events where status in ('finished', 'too_short'))
        order by event_id, start_date, scope desc, arm desc""",
    "programme": "from programme_uplift order by versus",
    "needs": "from programme_needs order by uplift, holdout_share",
}
_OF_A_PLAN = ("int_sellthrough__events", "event_summary", "season_outlook", "event_frontier", "programme_needs")
_PROBLEMS = "select *, count(*) over () as total from input_problems order by severity, input, message limit 200"
_ALERTS = "from alerts order by is_accepted, severity != 'stop', severity, alert_id"
PLAN = """
    select event_id, product_id, product_name, product_group, stock_units, round(cover, 1) as cover, full_price,
        ithax_depth, depth, price, arm, round(expected_units, 1) as expected_units,
        round(expected_profit) as expected_profit, reason, location_id, price_zone, currency
    from markdown_plan order by event_id, full_price * stock_units * exchange_rate desc, product_id, location_id"""


def gather(warehouse: Warehouse) -> dict[str, Any]:
    """If no build has got as far as a plan, there are still the problems to show."""
    has_plan = all(map(warehouse.has, _OF_A_PLAN))
    tables = {name: _rows(warehouse.query(sql)) if has_plan else [] for name, sql in _QUERIES.items()}
    settings = warehouse.settings()
    return tables | {
        "problems": _rows(warehouse.query(_PROBLEMS)),
        "alerts": _rows(warehouse.query(_ALERTS)) if warehouse.has("alerts") else [],
        "reading": [finding._asdict() for finding in warehouse.findings()],
        "plan": as_columns(warehouse.query(PLAN)) if has_plan else {},
        "doubt": warehouse.doubt(),
        "isDemo": settings.is_demo,
        "priceDecimals": _price_decimals(warehouse),
    }


def _price_decimals(warehouse: Warehouse) -> int:
    tables = filter(warehouse.has, ("int_sellthrough__events", "int_sellthrough__markets"))
    places = [warehouse.query(f"from {table}").get("shelf_decimals", pd.Series()).max() for table in tables]
    return int(max(filter(pd.notna, places), default=warehouse.settings().price_decimals or 0))


def _rows(table: pd.DataFrame) -> Any:
    return json.loads(table.to_json(orient="records", date_format="iso"))


def as_columns(table: pd.DataFrame) -> dict[str, Any]:
    """Each column as its distinct values and a code per row, which keeps a large plan small."""
    columns = {}
    for name, column in table.items():
        codes, values = pd.factorize(column, use_na_sentinel=False)
        distinct = json.loads(pd.Series(values).to_json(orient="values"))
        columns[name] = {"codes": codes.tolist()} | (_as_forms(distinct) if name == "reason" else {"values": distinct})
    return columns


def _as_forms(reasons: list[str | None]) -> dict[str, Any]:
    """Reasons are most of a plan's size, and differ mostly in their figures. A value is a form's number, then those."""
    forms: dict[tuple[str, ...], int] = {}
    values = []
    for reason in reasons:
        pieces = re.split(r"([0-9][0-9,.]*)", reason or "")
        values.append(" ".join([str(forms.setdefault(tuple(pieces[::2]), len(forms))), *pieces[1::2]]))
    return {"forms": list(forms), "values": values}

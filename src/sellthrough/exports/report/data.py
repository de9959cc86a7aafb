"""What the page shows, read from the output tables."""

from typing import Any

import pandas as pd

from sellthrough.builds.warehouse import Warehouse
from sellthrough.exports.report.backtest import backtest_tables
from sellthrough.exports.report.packing import as_rows
from sellthrough.exports.report.styles import style_tables
from sellthrough.exports.styles import CHANGE_WORDS
from sellthrough.rules.words import RULE_WORDS

_QUERIES = {
    "events": """
        select summary.*, published.published_at, given.is_open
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
    "model": "from demand_model",
    "mix": """
        select event_id, depth, ithax_depth, count(distinct (product_id, price_zone)) as products
        from markdown_plan group by all""",
    "iterations": "from ithax_iterations order by iteration",
    "curves": """
        with drawn as materialized (
            select event_id, product_id, location_id, depth, concat_ws(' at ', product_id, location_id) as name
            from markdown_plan
            qualify row_number() over (partition by event_id order by md5(name)) <= 8
        )
        select event_id, name as product_id, curves.depth, curves.expected_units, drawn.depth as chosen
        from demand_curves as curves join drawn using (event_id, product_id)
        where curves.location_id is not distinct from drawn.location_id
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
# A warehouse of release 0.2 lacks the tables or columns of these.
_NEWER_QUERIES = {
    "summary": "from season_summary order by department nulls first, product_group nulls first, scenario",
    "checks": "from response_checks order by product_group, depth_change",
    "responses": """
        from price_response
        qualify row_number() over (partition by product_group order by abs(depth - 0.3), depth) = 1
        order by product_group""",
    "lastWeek": "select max(week) as week from weekly_sales",
    "targets": "from sell_through_targets order by all",
}
_NEWER = ("season_summary", "int_sellthrough__event_rows", "int_sellthrough__choices")


def gather(warehouse: Warehouse) -> dict[str, Any]:
    """If no build has got as far as a plan, there are still the problems to show."""
    has_plan = all(map(warehouse.has, _OF_A_PLAN))
    is_newer = has_plan and all(map(warehouse.has, _NEWER))
    tables = {name: as_rows(warehouse.query(sql)) if has_plan else [] for name, sql in _QUERIES.items()}
    tables |= {name: as_rows(warehouse.query(sql)) if is_newer else [] for name, sql in _NEWER_QUERIES.items()}
    settings = warehouse.settings()
    return tables | {
        **(style_tables(warehouse, is_newer) if has_plan else {"styles": {}, "details": []}),
        "backtest": backtest_tables(warehouse),
        "problems": as_rows(warehouse.query(_PROBLEMS)),
        "alerts": as_rows(warehouse.query(_ALERTS)) if warehouse.has("alerts") else [],
        "reading": [finding._asdict() for finding in warehouse.findings()],
        "doubt": warehouse.doubt(),
        "isDemo": settings.is_demo,
        "currency": _currency(warehouse) or settings.currency,
        "priceDecimals": _price_decimals(warehouse),
        "changeWords": CHANGE_WORDS,
        "ruleWords": RULE_WORDS,
    }


def _currency(warehouse: Warehouse) -> str | None:
    if not warehouse.has("int_sellthrough__markets"):
        return None
    shop = warehouse.query("from int_sellthrough__markets where location_id is null")
    return next(iter(shop.get("currency", pd.Series()).dropna()), None)  # release 0.2 has no such column


def _price_decimals(warehouse: Warehouse) -> int:
    tables = filter(warehouse.has, ("int_sellthrough__events", "int_sellthrough__markets"))
    places = [warehouse.query(f"from {table}").get("shelf_decimals", pd.Series()).max() for table in tables]
    return int(max(filter(pd.notna, places), default=warehouse.settings().price_decimals or 0))

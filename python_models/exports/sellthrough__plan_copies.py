"""Parquet copies of the plan. The data tests come first, so a plan that fails them is not copied."""

from typing import Any

from sellthrough.engine.models import returns
from sellthrough.engine.relations import read_settings
from sellthrough.exports.copies import COPY_TYPES, write_copies


@returns(COPY_TYPES)
def model(dbt: Any, session: Any) -> Any:
    settings = dbt.ref("sellthrough__settings")
    markdown_plan = dbt.ref("markdown_plan")
    markdown_path = dbt.ref("markdown_path")
    event_summary = dbt.ref("event_summary")
    group_summary = dbt.ref("group_summary")
    event_outlook = dbt.ref("event_outlook")
    event_frontier = dbt.ref("event_frontier")
    season_outlook = dbt.ref("season_outlook")
    demand_curves = dbt.ref("demand_curves")
    feasible_region = dbt.ref("feasible_region")
    ithax_iterations = dbt.ref("ithax_iterations")
    ithax_bands = dbt.ref("ithax_bands")
    left_out_products = dbt.ref("left_out_products")
    published_plans = dbt.ref("published_plans")
    published_events = dbt.ref("published_events")
    price_calendar = dbt.ref("price_calendar")
    stock_position = dbt.ref("stock_position")
    # Through this ref, a week that an alert stops is not copied.
    dbt.ref("sellthrough__alert_copy")
    return write_copies(
        read_settings(settings).output_dir,
        markdown_plan=markdown_plan,
        markdown_path=markdown_path,
        event_summary=event_summary,
        group_summary=group_summary,
        event_outlook=event_outlook,
        event_frontier=event_frontier,
        season_outlook=season_outlook,
        demand_curves=demand_curves,
        feasible_region=feasible_region,
        ithax_iterations=ithax_iterations,
        ithax_bands=ithax_bands,
        left_out_products=left_out_products,
        published_plans=published_plans,
        published_events=published_events,
        price_calendar=price_calendar,
        stock_position=stock_position,
    )

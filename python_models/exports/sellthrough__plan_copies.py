"""Parquet copies of the plan. The data tests come first, so a plan that fails them is not copied."""

from typing import Any

import pandas as pd

from sellthrough.builds.copies import COPY_TYPES, write_copies
from sellthrough.builds.handover import hand_over_plan
from sellthrough.builds.record import BuildRecord
from sellthrough.engine.models import returns
from sellthrough.engine.relations import read_settings, to_pandas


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
    season_summary = dbt.ref("season_summary")
    price_changes = dbt.ref("price_changes")
    sell_through_targets = dbt.ref("sell_through_targets")
    demand_curves = dbt.ref("demand_curves")
    feasible_region = dbt.ref("feasible_region")
    ithax_iterations = dbt.ref("ithax_iterations")
    ithax_bands = dbt.ref("ithax_bands")
    left_out_products = dbt.ref("left_out_products")
    published_plans = dbt.ref("published_plans")
    published_events = dbt.ref("published_events")
    price_calendar = dbt.ref("price_calendar")
    stock_position = dbt.ref("stock_position")
    # The commands read these too.
    record = dbt.ref("sellthrough__build_record")
    checksum = dbt.ref("sellthrough__plan_checksum")
    ledger = dbt.ref("raw_sellthrough__ledger")
    timeline = dbt.ref("int_sellthrough__timeline")
    markets = dbt.ref("int_sellthrough__markets")
    events = dbt.ref("int_sellthrough__events")
    runs = dbt.ref("int_sellthrough__published_events")
    terms = dbt.ref("int_sellthrough__publishable_events")
    products = dbt.ref("int_sellthrough__publishable_products")
    checked = dbt.ref("sellthrough__input_checks")
    rows = dbt.ref("int_sellthrough__event_rows")
    choices = dbt.ref("int_sellthrough__choices")
    if BuildRecord.of(session, to_pandas(record)).has_failed:
        return pd.DataFrame()
    written = write_copies(
        read_settings(settings).output_dir,
        markdown_plan=markdown_plan,
        markdown_path=markdown_path,
        event_summary=event_summary,
        group_summary=group_summary,
        event_outlook=event_outlook,
        event_frontier=event_frontier,
        season_outlook=season_outlook,
        season_summary=season_summary,
        price_changes=price_changes,
        sell_through_targets=sell_through_targets,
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
    hand_over_plan(
        session,
        sellthrough__settings=settings,
        sellthrough__build_record=record,
        sellthrough__plan_checksum=checksum,
        raw_sellthrough__ledger=ledger,
        int_sellthrough__timeline=timeline,
        int_sellthrough__markets=markets,
        int_sellthrough__events=events,
        int_sellthrough__published_events=runs,
        int_sellthrough__publishable_events=terms,
        int_sellthrough__publishable_products=products,
        sellthrough__input_checks=checked,
        int_sellthrough__event_rows=rows,
        int_sellthrough__choices=choices,
    )
    return written

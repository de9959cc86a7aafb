"""How many sound weeks the alerts stop: in simulated seasons with surprises, and in real sales replayed week by week.

python -m benchmarks.sound_weeks [--seed 100] [--seasons 15] [--real-weeks 10] [--rows FILE] [FOLDER ...]
"""

import argparse
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from itertools import cycle, islice, product
from pathlib import Path
from typing import Any

import duckdb
import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from benchmarks.chain import Chain
from benchmarks.clearance import EVENTS, SHOPS, WEEKS, Clearance, Tables, outcome_of
from benchmarks.replay import Models, Replay, compile_models
from benchmarks.retailers import inputs_of, markdown_table
from benchmarks.shop_kinds import Boutique
from sellthrough.commands.publish import publish

SURPRISES = ("Black Friday", "deliveries", "new collection", "price rises", "closed store")


def run_season(models: Models, shop: str, event: str, seed: int) -> pd.DataFrame:
    """Every other week, on average, has a surprise. A row has the one of the week before its build."""
    rng, season = np.random.default_rng(seed), Clearance(models, shop, event, seed)
    is_chain = isinstance(season.retailer, Chain)
    surprises = [*SURPRISES, *SURPRISES[-1:] * 2] if is_chain else SURPRISES[:-1]
    surprise, rows = "none", []
    for _ in range(WEEKS - 1):
        rows.append({"kind": surprise} | _run_week(season.warehouse, season.export()))
        if rows[-1]["is_published"]:
            season.price = season.planned_prices()
        surprise = str(rng.choice(surprises)) if rng.random() < 0.5 else "none"
        _trade(season, surprise, rng)
    return pd.DataFrame(rows).assign(shop=shop, event=event, seed=seed)


def _trade(season: Clearance, surprise: str, rng: np.random.Generator) -> None:
    retailer = season.retailer
    live, appeal = retailer.live(), retailer._appeal.copy()
    some = live[rng.random(len(live)) < rng.uniform(0.05, 0.4)]
    is_shut = retailer.store == rng.integers(6) if isinstance(retailer, Chain) else np.zeros(len(appeal), dtype=bool)
    if surprise == "Black Friday":
        retailer._appeal *= rng.uniform(1.5, 3)
    elif surprise == "deliveries":
        retailer.stock[some] += np.ceil(retailer.stock[some] * rng.uniform(0.2, 1.5, len(some)))
    elif surprise == "new collection":
        new = np.flatnonzero(retailer.launch > retailer.week)[: 5 * int(rng.uniform(0.02, 0.08) * len(live))]
        retailer.launch[new] = retailer.week
    elif surprise == "closed store":
        retailer._appeal[is_shut] = 0
    season.trade(coupon=0.2 * (surprise == "Black Friday"))
    retailer._appeal = appeal
    if surprise == "closed store" and rng.random() < 0.5:  # for good, and not just for a week
        retailer.stock[is_shut] = 0
    elif surprise == "price rises":
        is_full = season.price == retailer.full_price
        retailer.full_price = (retailer.full_price * rng.uniform(1.03, 1.15)).round(2)
        season.price = np.where(is_full, retailer.full_price, season.price)


def _run_week(warehouse: Replay, tables: Tables) -> dict[str, Any]:
    """Build and publish. After a stop, a person accepts its alerts, so that the season goes on."""
    warehouse.give(accept_alerts=[])
    warehouse.write(**tables)
    warehouse.outdate("raw_sellthrough__ledger")
    with threadpool_limits(1):
        outcome, alerts = outcome_of(warehouse), warehouse.table("alerts")
        checked = pd.DataFrame(list(warehouse.table("sellthrough__input_checks")["products"][0]))
        held = checked.query("stock_units != 0")["is_held"].mean()
        if outcome == "no plan":  # the alerts count as the cause if there is a plan without them
            warehouse.give(accept_alerts="all")
            outcome = "no plan" if outcome_of(warehouse) == "no plan" else "stop"
        else:
            warehouse.give(accept_alerts=alerts.query("severity == 'stop'")["alert_id"].tolist())
        if is_published := outcome_of(warehouse) != "no plan":
            try:
                warehouse.build()
                publish(warehouse.warehouse, tables["events"]["event_id"].iloc[0], None, replace=False)
            except RuntimeError as failure:  # any other failed test stops the week too
                print(failure)
                outcome, is_published = "stop", False
    return {"outcome": outcome, "held": held, "is_published": is_published, "messages": " | ".join(alerts["message"])}


def replay_sales(models: Models, folder: Path, weeks: int) -> pd.DataFrame:
    warehouse = Replay(models)
    rows = [_run_week(warehouse, tables) for tables in real_weeks(folder, weeks)]
    return pd.DataFrame(rows).assign(kind=folder.name, shop=folder.name)


def real_weeks(folder: Path, weeks: int) -> Iterator[Tables]:
    """The folder's inputs as they were in each of its last weeks, with its first event moved along.

    Past stock is not recorded. It starts as today's, falls by the real sales, and is refilled when it runs low.
    """
    given = {path.name.split(".")[0]: _read(path) for path in folder.iterdir()}
    products, sales, event = given["products"], given["sales"], given["events"][:1]
    key = [name for name in ("product_id", "location_id") if name in products]
    day = pd.to_datetime(sales["week" if "week" in sales else "date"])
    units = pd.to_numeric(sales["units_sold" if "units_sold" in sales else "units"])
    rows = products.set_index(key)
    stock = rows["stock_units"].astype(float)
    for back in range(weeks - 1, -1, -1):
        today = pd.Timestamp(event["start_date"].iloc[0]) - pd.Timedelta(weeks=back)
        past, is_last = sales[day < today], (day < today) & (day >= today - pd.Timedelta(weeks=1))
        sold = units[is_last].groupby([sales[name] for name in key]).sum().reindex(rows.index, fill_value=0)
        stock = (stock - sold).clip(lower=0)
        stock += 6 * sold * (stock < 2 * sold)
        now = rows.assign(stock_units=stock)
        if "full_price" in sales:
            latest = past.iloc[day[day < today].argsort()].groupby(key)["full_price"].last().reindex(rows.index)
            now["full_price"] = pd.to_numeric(latest).fillna(now["full_price"].astype(float))
        tables = {"products": now.reset_index(), "sales": past, "events": event.assign(start_date=str(today.date()))}
        if "prices" in given:
            tables["prices"] = given["prices"][pd.to_datetime(given["prices"]["from_date"]) <= today]
        yield {name: table for name, table in given.items() if name == "cover_bands"} | tables


def _read(path: Path) -> pd.DataFrame:
    return duckdb.read_parquet(str(path)).df() if path.suffix == ".parquet" else pd.read_csv(path, dtype=str)


def _summary(weeks: pd.DataFrame) -> pd.Series:
    return pd.Series(
        {
            "Weeks": len(weeks),
            "Stopped": (weeks["outcome"] == "stop").sum(),
            "With a hold": (weeks["outcome"] == "hold").sum(),
            "Products held, % (most)": f"{100 * weeks['held'].mean():.1f} ({100 * weeks['held'].max():.0f})",
        }
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="*", type=Path, help="of real inputs")
    parser.add_argument("--seed", type=int, default=100)
    parser.add_argument("--seasons", type=int, default=15)
    parser.add_argument("--real-weeks", type=int, default=10)
    parser.add_argument("--rows", help="a CSV file for the row of each week")
    given, models = parser.parse_args(), compile_models(inputs_of(Boutique(live=20, weeks=4)))
    seasons = enumerate(islice(cycle(product(EVENTS, SHOPS)), given.seasons), given.seed)
    with ProcessPoolExecutor() as pool:
        runs = [pool.submit(replay_sales, models, folder, given.real_weeks) for folder in given.folders]
        runs += [pool.submit(run_season, models, shop, event, seed) for seed, (event, shop) in seasons]
        weeks = pd.concat(run.result() for run in runs)
    if given.rows:
        weeks.to_csv(given.rows, index=False)
    print(markdown_table(pd.concat([weeks, weeks.assign(kind="all")]).groupby("kind").apply(_summary)))


if __name__ == "__main__":
    main()

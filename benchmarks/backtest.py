"""The backtest's estimate in shops drawn at random, against the true gain of running the weekly routine there.

python -m benchmarks.backtest --first-seed 6000 [--shops 40] [--own-prices habit|oracle]
python -m benchmarks.backtest --speed 5000

Each shop trades a season at its own prices, and dbt build is given its files. A copy of the shop meets the same luck
under the routine. With `oracle` no gain is to be had, and the routine is not run. Seeds below 6000 were tuned on.
"""

import argparse
import copy
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from benchmarks.random_shops import KINDS, SEASON_WEEKS, RandomShop
from benchmarks.replay import Models, compile_models, dbt_command, run_dbt, write_inputs
from benchmarks.retailers import inputs_of, markdown_table
from benchmarks.routine import Routine
from benchmarks.season import oracle, run_season
from benchmarks.speed import measure
from sellthrough.common.arrays import Floats, Ints
from sellthrough.demo.simulator import Retailer

EVENTS = pd.DataFrame({"event_id": ["clearance"], "start_date": "next"})


def season_files(shop: RandomShop) -> dict[str, pd.DataFrame]:
    """As docs/backtest.md asks, what was left at the exit stays in stock_units."""
    products = shop.products()
    products["stock_units"] = shop.stock[products["product_id"].astype(int)]
    others = products.loc[~products["product_id"].isin(shop.ids[shop.season]), ["product_id"]]
    return {"products": products, "sales": shop.sales(), "exclusions": others, "events": EVENTS}


def trade_own_season(shop: RandomShop, own_prices: str) -> float:
    """Returns the cash of the season's products."""
    items, cash = shop.season, 0.0
    depth: Floats = np.zeros(len(items))
    for week in range(SEASON_WEEKS):
        if own_prices == "oracle":
            depth = oracle(shop, items, depth, week)
        sold = shop.trade(items, depth) if own_prices == "oracle" else shop.trade()
        cash += shop.price_paid(items, shop.depth[items]) @ sold[items]
    return cash + shop.stock[items] @ shop.salvage_value[items]


def routine_cash(models: Models, retailer: RandomShop) -> float:
    """It starts from the markdowns that the shop has on the eve."""
    items, ids = retailer.season, retailer.ids[retailer.season]
    routine = Routine(models, dict(zip(ids, retailer.full_price[items], strict=True)))
    for sku, price, depth in zip(ids, retailer.full_price[items], retailer.depth[items], strict=True):
        routine.shop.products[sku].sale = round(price * (1 - depth), 2) if depth else None

    def plan(shop: Any, items: Ints, depth: Floats, week: int) -> Floats:
        products = shop.products()
        others = products.loc[~products["product_id"].isin(ids), ["product_id"]]
        prices = routine.unattended_week(shop.date_of(shop.week), products, sales=shop.sales(), exclusions=others)
        return 1 - prices[ids].to_numpy() / shop.full_price[items]

    with threadpool_limits(1):
        cash = float(run_season(retailer, items, plan)[0].sum())
    for stop in routine.stops:
        print(stop, flush=True)
    return cash


def estimate(shop: RandomShop, folder: Path) -> pd.Series:
    write_inputs(folder, season_files(shop))
    run_dbt(folder, "build", "--exclude", "test_type:unit", backtest_from=str(shop.date_of(shop.traits.weeks)))
    return pd.read_parquet(folder / "output" / "backtest_summary.parquet").query("product_group.isna()").iloc[0]


def score_shop(models: Models | None, own_prices: str, seed: int) -> dict[str, Any]:
    """In percent of the shop's own cash."""
    eve = RandomShop(seed)
    cash = trade_own_season(shop := copy.deepcopy(eve), own_prices)
    with tempfile.TemporaryDirectory() as folder:
        found = estimate(shop, Path(folder))
    truth = routine_cash(models, eve) - cash if models else np.nan
    row = {name: 100 * found[name] / cash for name in ("gain", "gain_low", "gain_high")} | {"truth": 100 * truth / cash}
    figures = "{gain:+.1f}%, from {gain_low:+.1f} to {gain_high:+.1f}. The truth is {truth:+.1f}.".format(**row)
    print(f"Seed {seed}, {eve.traits.habit}: {figures}", flush=True)
    return {"Past": KINDS[eve.traits.habit], **row}


def _summary(shops: pd.DataFrame) -> pd.Series:
    error = shops["gain"] - shops["truth"]
    figures = {
        "True gain": shops["truth"].mean(),
        "Estimate": shops["gain"].mean(),
        "Mean error": error.mean(),
        "Mean size of error": error.abs().mean(),
        "Most over": error.max(),
        "Most under": error.min(),
        "Width of interval": (shops["gain_high"] - shops["gain_low"]).mean(),
    }
    counts = {
        "Shops": len(shops),
        "Covered": shops["truth"].between(shops["gain_low"], shops["gain_high"]).sum(),
        "Clear gain claimed": (shops["gain_low"] > 0).sum(),
    }
    return pd.Series(counts | {name: f"{value:.1f}" for name, value in figures.items()})


def time_backtest(products: int) -> str:
    """A cold build with the backtest, against one without it. All the products have the same exit."""
    shop = RandomShop(1, live=products, weeks=92, habit="scattered", has_order_lines=False)
    shop.season = shop.live()
    shop.exit[shop.season] = shop.week + SEASON_WEEKS
    trade_own_season(shop, "habit")
    seconds = []
    for variables in ({}, {"backtest_from": str(shop.date_of(shop.traits.weeks))}):
        with tempfile.TemporaryDirectory() as folder:
            write_inputs(Path(folder), season_files(shop))
            seconds.append(measure(dbt_command(Path(folder), "build", **variables), Path(folder))["seconds"])
    return f"With a season of {len(shop.season):,} products it takes {seconds[1] / seconds[0]:.2f} times as long."


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    task = parser.add_mutually_exclusive_group(required=True)
    task.add_argument("--first-seed", type=int)
    task.add_argument("--speed", type=int, metavar="PRODUCTS")
    parser.add_argument("--shops", type=int, default=40)
    parser.add_argument("--own-prices", choices=("habit", "oracle"), default="habit")
    given = parser.parse_args()
    if given.speed:
        return print(time_backtest(given.speed))
    models = compile_models(inputs_of(Retailer(live=20, weeks=4))) if given.own_prices == "habit" else None
    with ProcessPoolExecutor() as pool:
        seeds = range(given.first_seed, given.first_seed + given.shops)
        shops = pd.DataFrame(pool.map(partial(score_shop, models, given.own_prices), seeds))
    print(markdown_table(pd.concat([shops, shops.assign(Past="all")]).groupby("Past").apply(_summary)))


if __name__ == "__main__":
    main()

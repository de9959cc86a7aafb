"""A twelve-week clearance by the weekly routine in shops drawn at random, against a schedule and an oracle.

python -m benchmarks.fresh_shops --first-seed 1000 [--shops 40] [--season plain|told|untold]

A season that is not plain has deliveries and promotions, of which the plan is told or not. The model was tuned
on the seeds below 100. Each shop's line is printed as it ends.
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from benchmarks.busy_shops import BusyShop, busy_oracle
from benchmarks.random_shops import KINDS, RandomShop
from benchmarks.replay import Models, compile_models
from benchmarks.retailers import inputs_of, items_of, markdown_table
from benchmarks.routine import Routine
from benchmarks.season import SCHEDULE, oracle, run_season
from sellthrough.common.arrays import Floats, Ints
from sellthrough.demo.simulator import Retailer

TRIAL_WEEKS = 6  # after so many, the season's own holdout and cuts have been learnt from
LIFT_DEPTH = 0.4


def covered_groups(shop: Retailer, response: pd.DataFrame) -> list[bool]:
    """For each group with stock, whether the interval of its lift holds the true one."""
    products = shop.products().query("stock_units > 0")
    items = items_of(products)
    demand = pd.DataFrame({0: shop.true_demand(items, np.zeros(len(items)))})
    demand[LIFT_DEPTH] = demand[0] * shop.true_lift(items, np.full(len(items), LIFT_DEPTH))
    totals = demand.groupby(products["product_group"].to_numpy()).sum()
    claimed = response[np.isclose(response["depth"], LIFT_DEPTH)].set_index("product_group").reindex(totals.index)
    return (totals[LIFT_DEPTH] / totals[0]).between(claimed["lift_low"], claimed["lift_high"]).tolist()


def score_shop(models: Models, season: str, seed: int) -> dict[str, Any]:
    retailer, best_policy = (RandomShop(seed), oracle) if season == "plain" else (BusyShop(seed), busy_oracle)
    items, ids = retailer.season, retailer.ids[retailer.season]
    routine = Routine(models, dict(zip(ids, retailer.full_price[items], strict=True)))
    covered: dict[int, list[bool]] = {}
    promised: list[float] = []

    def plan(shop: Any, items: Ints, depth: Floats, week: int) -> Floats:
        products = shop.products()
        others = products.loc[~products["product_id"].isin(ids), ["product_id"]]
        tables = {"products": products, "sales": shop.sales(), "exclusions": others}
        tables |= {"receipts": shop.receipts(), "promotions": shop.promotions()} if season == "told" else {}
        prices = routine.unattended_week(shop.date_of(shop.week), **tables)
        if week == 0:
            totals = routine.warehouse.table("season_summary").query("scenario == 'plan'")
            promised.extend(totals.loc[totals["product_group"].isna(), ["cash_low", "cash", "cash_high"]].max())
        if week in (0, TRIAL_WEEKS):
            covered[week] = covered_groups(shop, routine.warehouse.table("price_response"))
        return 1 - prices[ids].to_numpy() / shop.full_price[items]

    with threadpool_limits(1):
        cash = run_season(retailer, items, plan)[0].sum()
    scheduled = run_season(retailer, items, lambda _, items, __, week: np.full(len(items), SCHEDULE[week]))[0].sum()
    best = run_season(retailer, items, best_policy)[0].sum()
    gain, possible = cash / scheduled - 1, best / scheduled - 1
    low, expected, high = np.array(promised) / cash
    foreseen = f"Its first plan foresaw {expected:.2f} of its cash, from {low:.2f} to {high:.2f}."
    print(
        f"Seed {seed}, {retailer.traits.habit}: {gain:+.2%} of {possible:+.2%}.", foreseen, *routine.stops, flush=True
    )
    figures = {
        "gain": gain,
        "possible": possible,
        "stops": len(routine.stops),
        "before": covered[0],
        "in range": low <= 1 <= high,
    }
    return {"Past": KINDS[retailer.traits.habit], "after": covered[TRIAL_WEEKS], **figures}


def _summary(shops: pd.DataFrame) -> pd.Series:
    share = 100 * shops["gain"] / shops["possible"]
    return pd.Series(
        {
            "Shops": len(shops),
            "Extra cash": f"{100 * shops['gain'].mean():.1f}",
            "Share of the oracle's": f"{100 * shops['gain'].sum() / shops['possible'].sum():.0f}",
            "Median": f"{share.median():.0f}",
            "Worst tenth": f"{share.quantile(0.1):.0f}",
            "Below the schedule": (shops["gain"] < 0).sum(),
            "Weeks stopped": shops["stops"].sum(),
            "Covered at first": f"{100 * np.mean(shops['before'].sum()):.0f}",
            "After six weeks": f"{100 * np.mean(shops['after'].sum()):.0f}",
            "Cash in its range": f"{100 * shops['in range'].mean():.0f}",
        }
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first-seed", type=int, required=True)
    parser.add_argument("--shops", type=int, default=40)
    parser.add_argument("--season", choices=("plain", "told", "untold"), default="plain")
    given, models = parser.parse_args(), compile_models(inputs_of(Retailer(live=20, weeks=4)))
    with ProcessPoolExecutor() as pool:
        seeds = range(given.first_seed, given.first_seed + given.shops)
        shops = pd.DataFrame(pool.map(partial(score_shop, models, given.season), seeds))
    print(markdown_table(pd.concat([shops, shops.assign(Past="all")]).groupby("Past").apply(_summary)))


if __name__ == "__main__":
    main()

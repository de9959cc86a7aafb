"""A twelve-week clearance, replanned every week, against rules, the paper and an oracle.

python -m benchmarks.season [--seeds 5]
"""

import argparse
import copy
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.replay import Replay, compile_models
from benchmarks.retailers import LADDER, RETAILERS, inputs_of, items_of, markdown_table, with_interval
from sellthrough.arrays import Floats, Ints
from sellthrough.demand.counts import capped_mean
from sellthrough.planning.season import GRID, Season
from sellthrough.simulator import NOISE_SHAPE, Retailer

WEEKS = 12
SCHEDULE = np.repeat([0.2, 0.4, 0.6], WEEKS // 3)
RIVALS = ["schedule", "ithax", "equation 10"]
HISTORY_WEEKS = 41  # as far back as a feature looks
BANDS = pd.DataFrame(
    {"min_cover": 12.0 * np.arange(6), "max_cover": [*(12.0 * np.arange(1, 6)), None], "depth": LADDER}
)
EVENT: dict[str, Any] = {"no_price_rises": True, "keep_stock_depth": False, "holdout_share": 0, "objective": "recovery"}
Policy = Callable[[Retailer, Ints, Floats, int], Floats]  # the shop, the items, their depths and the week


def run_season(retailer: Retailer, items: Ints, policy: Policy) -> tuple[float, float]:
    """The cash recovered and the sell-through. Every policy meets the same luck."""
    retailer, depth, cash = copy.deepcopy(retailer), np.zeros(len(items)), 0.0
    opening = retailer.stock[items].sum()
    for week in range(WEEKS):
        depth = np.maximum(policy(retailer, items, depth, week), depth)
        cash += retailer.trade(items, depth)[items] @ (retailer.full_price[items] * (1 - depth))
    left = retailer.stock[items]
    return cash + left @ retailer.salvage_value[items], 1 - left.sum() / opening


def oracle(retailer: Retailer, items: Ints, depth: Floats, week: int) -> Floats:
    """The same planner, given the true demand."""
    depths, stock = np.tile(LADDER, (len(items), 1)), retailer.stock[items, None]
    demand = np.array([[retailer.true_demand(items, d, ahead) for d in depths.T] for ahead in range(WEEKS - week)])
    demand = demand.transpose(2, 0, 1)
    reach = np.minimum(demand.sum(axis=1).max(axis=1), 3 * stock[:, 0] + 10)
    # The weeks' noise averages out, and the drift in a product's appeal does not.
    sold = capped_mean(reach[:, None] * GRID, stock, 1 / NOISE_SHAPE / (WEEKS - week) + 0.02)
    takings, closing = sold * retailer.full_price[items, None], (stock - sold) * retailer.salvage_value[items, None]
    can_move = depths[:, None, :] > depths[:, :, None]
    values = Season(demand, 1 - depths, reach, takings, closing, can_move, 1, 1).first_step_values()
    return LADDER[np.where(depths >= depth[:, None] - 1e-9, values, -np.inf).argmax(axis=1)]


def planned(
    warehouse: Replay, terms: dict[str, Any], retailer: Retailer, items: Ints, depth: Floats, week: int
) -> Floats:
    """Replan with the project itself. Ithax aims at the schedule's depth, as far as earlier cuts let it."""
    tables = inputs_of(retailer)
    products, sales = tables["products"], tables["sales"]
    current = pd.Series((retailer.full_price[items] * (1 - depth)).round(2), retailer.ids[items])
    products = products.assign(current_price=products["product_id"].map(current))
    warehouse.write(
        products=products,
        sales=sales[sales["week"] > sales["week"].max() - pd.Timedelta(weeks=HISTORY_WEEKS)],
        exclusions=products.loc[products["current_price"].isna(), ["product_id"]],
    )
    stock = warehouse.table("int_sellthrough__stock_position").set_index("product_id").loc[current.index]
    value = np.where(np.isfinite(stock["cover"]), stock["stock_value"], 0)
    if not value.any():
        return depth
    least = value @ np.maximum(depth, LADDER[0]) / value.sum()
    targets = {"stock_value_target": value.sum(), "stock_depth_target": max(SCHEDULE[week], least)}
    warehouse.write(events=inputs_of(retailer, EVENT | terms | targets)["events"])
    plan = warehouse.table("markdown_plan")
    if plan.empty:
        raise RuntimeError(warehouse.table("event_summary")["message"].iloc[0])
    return pd.Series(plan["depth"].to_numpy(), items_of(plan)).reindex(items, fill_value=LADDER[0]).to_numpy()


def score_retailer(models: dict[str, Any], name: str, seed: int) -> list[dict[str, Any]]:
    retailer = Retailer(seed=seed, **RETAILERS[name])
    live = retailer.live()
    items = live[np.abs(retailer.exit[live] - retailer.week - WEEKS) <= 5]
    retailer.exit[items] = retailer.week + WEEKS
    warehouse = Replay(models)
    warehouse.write(**inputs_of(retailer), cover_bands=BANDS)
    warehouse.pin("sellthrough__demand_models", "feasible_region", "horizon_scores")
    policies: dict[str, Policy] = {
        "schedule": lambda _, items, __, week: np.full(len(items), SCHEDULE[week]),
        "ithax": partial(planned, warehouse, {"holdout_share": 1, "objective": "profit"}),
        "equation 10": partial(planned, warehouse, {"objective": "profit_x_units"}),
        "recovery": partial(planned, warehouse, {}),
        "oracle": oracle,
    }
    results = {policy: run_season(retailer, items, choose) for policy, choose in policies.items()}
    value = retailer.full_price[items] @ retailer.stock[items]
    return [
        {"retailer": name, "seed": seed, "policy": policy, "cash": cash / value, "sell_through": sold}
        for policy, (cash, sold) in results.items()
    ]


def _tables(scores: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    for title, column in (("Cash, % of stock value", "cash"), ("Sell-through, %", "sell_through")):
        table = scores.pivot_table(column, "retailer", "policy", aggfunc=with_interval, sort=False)
        yield title, table
    gains = {}
    for name, own in scores.groupby("retailer", sort=False):
        cash = own.pivot(index="seed", columns="policy", values="cash")
        best = cash[RIVALS].mean().idxmax()
        gain, possible = cash["recovery"] - cash[best], cash["oracle"] - cash[best]
        gains[name] = {
            "best rival": best,
            "more cash, %": with_interval(gain / cash[best]),
            "oracle's, %": with_interval(possible / cash[best]),
            "share of the oracle's gain, %": f"{100 * (gain / cash[best]).mean() / (possible / cash[best]).mean():.0f}",
        }
    yield "Against the best rival", pd.DataFrame(gains).T.rename_axis("retailer")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=5)
    names, seeds = zip(*product(RETAILERS, range(parser.parse_args().seeds)), strict=True)
    models = compile_models(inputs_of(Retailer(live=100, weeks=4)), folds=2, fold_weeks=25)
    with ProcessPoolExecutor() as pool:
        scores = [score for part in pool.map(partial(score_retailer, models), names, seeds) for score in part]
    for title, table in _tables(pd.DataFrame(scores)):
        print(f"{title}\n\n{markdown_table(table)}")


if __name__ == "__main__":
    main()

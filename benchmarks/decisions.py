"""How much of an oracle's gain over Ithax does each way of pricing capture, where true demand is known?

python -m benchmarks.decisions [--seeds 5]
"""

import argparse
from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.replay import Replay, compile_models
from benchmarks.retailers import LADDER, RETAILERS, inputs_of, items_of, markdown_table, true_sales, with_interval
from sellthrough.common.arrays import Floats
from sellthrough.demo.simulator import Retailer
from sellthrough.plan.pricing.knapsack import Limit, best_choice

EVENTS: list[dict[str, Any]] = [
    {
        "event_id": f"{name}, {'kept' if keep else 'free'}",
        "objective": name,
        "keep_stock_depth": keep,
        "holdout_share": 0,
    }
    for name, keep in product(("profit", "profit_x_units"), (True, False))
]
# Two long folds score the same 50 weeks as ten short ones, with a quarter of the training.
VARIABLES: dict[str, Any] = {"folds": 2, "fold_weeks": 25, "wape_threshold": "auto"}


def score_retailer(models: dict[str, Any], retailer: Retailer, kinds: tuple[str, ...]) -> Iterator[dict[str, Any]]:
    warehouse = Replay(models, **VARIABLES)
    warehouse.write(**inputs_of(retailer, *EVENTS))
    for kind in kinds:
        warehouse.give(demand_model=kind)
        region = warehouse.table("feasible_region")
        is_seen = region["observations"] >= 20
        for limit, is_feasible in {
            "0.55": is_seen & (region["wape"] <= 0.55),
            "auto": is_seen & (region["win_chance"] > 0.5),
            "no region": True,
        }.items():
            warehouse.hold("feasible_region", region.assign(is_feasible=is_feasible))
            plans, curves = warehouse.table("markdown_plan"), warehouse.table("demand_curves")
            for event in EVENTS:
                plan = plans[plans["event_id"] == event["event_id"]]
                scores = _score_plan(retailer, plan, event) | {"rising": _rising_share(plan, curves, region)}
                yield {"model": kind, "region": limit, "event": event["event_id"], **scores}


def _score_plan(retailer: Retailer, plan: pd.DataFrame, event: dict[str, Any]) -> dict[str, float]:
    items, each = items_of(plan), np.arange(len(plan))
    units = np.column_stack([true_sales(retailer, items, np.full(len(plan), depth)) for depth in LADDER])
    margin = np.outer(plan["full_price"], 1 - LADDER) - plan[["unit_cost"]].to_numpy()
    truth = units ** (2 if event["objective"] == "profit_x_units" else 1) * margin
    value = (plan["full_price"] * plan["stock_units"]).to_numpy()
    ithax, ours = (np.searchsorted(LADDER, plan[name] - 1e-6) for name in ("ithax_depth", "depth"))
    on_target = Limit(np.outer(value, LADDER), *(value.sum() * (0.3 + np.array([-0.0005, 0.0005]))))
    # Like the plan, the oracle and the rule raise no price.
    is_allowed = np.outer(plan["full_price"], 1 - LADDER) <= plan[["current_price"]].to_numpy() + 0.005
    oracle = best_choice(np.where(is_allowed, truth, -np.inf), [on_target] if event["keep_stock_depth"] else [], ithax)
    manual = np.maximum(_manual_rule(plan, value), is_allowed.argmax(axis=1))
    totals = [truth[each, rung].sum() for rung in (ithax, oracle, ours, manual)]
    return {
        "oracle_gain": (totals[1] - totals[0]) / abs(totals[0]),
        "captured": (totals[2] - totals[0]) / (totals[1] - totals[0]),
        "manual": (totals[3] - totals[0]) / (totals[1] - totals[0]),
        "units_error": plan["expected_units"].sum() / units[each, ours].sum() - 1,
    }


def _manual_rule(plan: pd.DataFrame, value: Floats) -> np.ndarray:
    """The same products in thirds of their value by cover, at 10, 30 and 50% off."""
    order = np.argsort(plan["cover"].to_numpy(), kind="stable")
    third = np.minimum(3 * np.cumsum(value[order]) // value.sum(), 2).astype(int)
    return 2 * third[np.argsort(order)]


def _rising_share(plan: pd.DataFrame, curves: pd.DataFrame, region: pd.DataFrame) -> float:
    steps = curves.merge(plan[["event_id", "product_id", "product_group", "stock_units"]]).sort_values("depth")
    steps["rise"] = steps.groupby("product_id")["expected_units"].diff()
    steps = steps.merge(region[region["is_feasible"]][["product_group", "depth"]])
    return float((steps[steps["expected_units"] < 0.999 * steps["stock_units"]]["rise"] > 0).mean())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=5)
    seeds, models = parser.parse_args().seeds, compile_models(inputs_of(Retailer(live=100, weeks=4)))
    slow = {"slow sellers": RETAILERS["constant"] | {"typical_units": 0.6}}
    scores = pd.DataFrame(
        {"retailer": name, **score}
        for name, recipe in (RETAILERS | slow).items()
        for seed in range(seeds)
        for score in score_retailer(models, Retailer(seed=seed, **recipe), ("paper", "split"))
    )
    policies = scores.groupby(["retailer", "event", "model", "region"], sort=False)
    summary = policies[["oracle_gain", "manual", "captured", "units_error"]].agg(with_interval)
    first = summary.xs(("split", "0.55"), level=("model", "region"))
    for table in (first[["oracle_gain", "manual"]], summary["captured"], summary["units_error"]):
        if isinstance(table, pd.Series):
            print(table.name)
            table = table.unstack(["model", "region"])
            table.columns = table.columns.map(", ".join)
        print(markdown_table(table))
    print("Least share of feasible steps that rise strictly:", scores.groupby("model")["rising"].min().to_dict())


if __name__ == "__main__":
    main()

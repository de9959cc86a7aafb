"""Where true demand is known: how right is the model, and how much of an oracle's gain do its prices capture?

python -m benchmarks.decisions [--seeds 3] [--demand-model paper] [SHOP ...]
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from benchmarks.loop import build_and_publish, run_event
from benchmarks.oracle import Truth, gains_over_ithax
from benchmarks.replay import Models, Replay, compile_models
from benchmarks.retailers import RETAILERS, inputs_of, items_of, markdown_table
from benchmarks.shop_kinds import Boutique
from sellthrough.demo.simulator import Retailer

# The first is the default.
EVENTS: list[dict[str, Any]] = [
    {
        "event_id": f"{name}, {'kept' if keep else 'free'}",
        "objective": name,
        "keep_stock_depth": keep,
        "stock_depth_target": "0.3",
    }
    for name, keep in product(("profit_x_units", "profit"), (True, False))
]
TRIED = "insider, after trials"
TRIALS, WEEKS_BETWEEN_TRIALS = 4, 2
TRIAL = {"exploration_share": 0.1}
LIFT_DEPTH = 0.4


def score_shop(shop: Replay, retailer: Retailer) -> dict[str, float]:
    """The shop's sales go in as they are, and its tables come out as an analyst would read them."""
    shop.write(**inputs_of(retailer, *EVENTS))
    plans, outlooks = shop.table("markdown_plan"), shop.table("event_outlook").set_index(["event_id", "scenario"])
    scores = _response_scores(shop, retailer) | {"open": shop.table("feasible_region")["is_feasible"].mean()}
    for event in EVENTS:
        name = event["event_id"]
        plan, outlook = plans[plans["event_id"] == name], outlooks.loc[name]
        truth, nothing = Truth(retailer, plan), np.zeros(len(plan))
        scores[f"{name}: gain"], scores[f"{name}: oracle"] = gains_over_ithax(truth, plan, event)
        for kind, column in (("claimed", "shop_profit"), ("cautious", "cautious_shop_profit")):
            scores[f"{name}: {kind}"] = outlook[column]["plan"] - outlook[column]["no_markdown"]
        scores[f"{name}: true"] = truth.shop_profit(plan["depth"].to_numpy()) - truth.shop_profit(nothing)
        scores["level"] = outlook["expected_units"]["no_markdown"] / truth.units(nothing)
    return scores


def _response_scores(shop: Replay, retailer: Retailer) -> dict[str, float]:
    """Groups count by their true demand."""
    products = retailer.products().set_index("product_id").loc[retailer.ids[retailer.live()]].reset_index()
    items = items_of(products)
    plain = retailer.true_demand(items, np.zeros(len(items)))
    lifted = plain * retailer.true_lift(items, np.full(len(items), LIFT_DEPTH))
    groups = pd.DataFrame({"plain": plain, "lifted": lifted}).groupby(products["product_group"]).sum()
    found = shop.table("price_response").query(f"depth == {LIFT_DEPTH}").set_index("product_group").loc[groups.index]
    return {
        "lift": found["lift"] @ groups["plain"] / groups["lifted"].sum(),
        "covered": (groups["lifted"] / groups["plain"]).between(found["lift_low"], found["lift_high"]).mean(),
        "randomised": found["randomised_share"].mean(),
        "diversion": shop.table("demand_model")["diversion"].iloc[0],
    }


def run_trials(shop: Replay, retailer: Retailer, trials: int) -> None:
    """Events of one week, planned, published and charged."""
    for number in range(trials):
        run_event(retailer, build_and_publish(shop, retailer, TRIAL | {"event_id": f"trial_{number}"}))
        for _ in range(WEEKS_BETWEEN_TRIALS):
            retailer.trade()
    shop.write(**inputs_of(retailer, *EVENTS))
    shop.build()


def _score(models: Models, demand_model: str, name: str, seed: int) -> dict[str, Any]:
    shop, retailer = Replay(models, demand_model=demand_model), RETAILERS[name.split(",")[0]](seed=seed)
    with threadpool_limits(1):
        if name == TRIED:
            run_trials(shop, retailer, TRIALS)
        return {"shop": name, "seed": seed, **score_shop(shop, retailer)}


def _model_summary(seeds: pd.DataFrame) -> pd.Series:
    def with_worst(ratios: pd.Series) -> str:
        return f"{ratios.mean():.2f} ({ratios[(ratios - 1).abs().idxmax()]:.2f})"

    claimed, cautious, true = (seeds.filter(like=f": {kind}").to_numpy() for kind in ("claimed", "cautious", "true"))
    return pd.Series(
        {"Lift": with_worst(seeds["lift"]), "Level": with_worst(seeds["level"])}
        | {name.title(): f"{seeds[name].mean():.2f}" for name in ("covered", "randomised", "diversion", "open")}
        | {"Right sign": f"{(np.sign(claimed) == np.sign(true)).sum()} of {true.size}"}
        | {"Loss not warned of": ((cautious > 0) & (true < 0)).sum()}
    )


def _capture_summary(seeds: pd.DataFrame) -> pd.Series:
    def captured(name: str) -> str:
        shares = 100 * seeds[f"{name}: gain"] / seeds[f"{name}: oracle"]
        return f"{shares.mean():.0f} ({shares.min():.0f})"

    return pd.Series({event["event_id"]: captured(event["event_id"]) for event in EVENTS})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shops", nargs="*", default=[*RETAILERS, TRIED])
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--demand-model", default="split")
    given, models = parser.parse_args(), compile_models(inputs_of(Boutique(live=20, weeks=4)))
    names, seeds = zip(*product(given.shops, range(given.seeds)), strict=True)
    with ProcessPoolExecutor() as pool:
        scores = pd.DataFrame(pool.map(partial(_score, models, given.demand_model), names, seeds))
    for summary in (_model_summary, _capture_summary):
        print(markdown_table(scores.groupby("shop", sort=False).apply(summary)))


if __name__ == "__main__":
    main()

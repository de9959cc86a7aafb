"""In a simulated chain, how much of an oracle's gain from pricing by zone do the zones' prices capture?

python -m benchmarks.zones [--seeds 3]
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from benchmarks.chain import Chain
from benchmarks.replay import Models, Replay, compile_models
from benchmarks.retailers import LADDER, inputs_of, markdown_table
from sellthrough.common.arrays import Floats, Ints, Mask, sum_by
from sellthrough.demand.counts import capped_mean

PRODUCTS, STORES, WEEKS, EVENT_WEEKS = 300, 12, 104, 8
EVENT = {"stock_value_target": None, "stock_depth_target": None, "objective": "profit", "weeks": EVENT_WEEKS}


def true_profit(chain: Chain, depth: Floats) -> Floats:
    """By product and store, over the event."""
    each = np.arange(len(depth))
    demand = np.sum([chain.true_demand(each, depth, ahead) for ahead in range(EVENT_WEEKS)], axis=0)
    units = capped_mean(demand, chain.stock, 1 / (chain.noise_shape * EVENT_WEEKS))
    return units * (chain.full_price * (1 - depth) - chain.unit_cost)


def best_profit(chain: Chain, item: Ints) -> Floats:
    """By product, if each item takes its best depth. Like the plan, the oracle raises no price."""
    profits = [np.bincount(item, true_profit(chain, chain.depth))]
    for depth in LADDER:
        is_rise = np.bincount(item, (chain.depth > depth + 1e-9) & (chain.stock > 0)) > 0
        profits.append(np.where(is_rise, -np.inf, np.bincount(item, true_profit(chain, np.full(len(item), depth)))))
    product = chain.product[np.unique(item, return_index=True)[1]]
    return sum_by(product, np.max(profits, axis=0), product.max() + 1)


def planned_profit(models: Models, chain: Chain, **tables: pd.DataFrame) -> tuple[Floats, Mask]:
    """By product: its profit at Sellthrough's prices, and whether any of it is in the holdout."""
    shop, depth = Replay(models), chain.depth.copy()
    shop.write(**inputs_of(chain, EVENT), **tables)
    plan, held = shop.table("markdown_plan"), shop.table("int_sellthrough__selection").query("assignment == 'holdout'")
    depth[chain.rows_of(plan)] = plan["depth"]
    is_held = np.isin(np.unique(chain.product), chain.product[chain.rows_of(held)])
    return sum_by(chain.product, true_profit(chain, depth), len(is_held)), is_held


def score(models: Models, seed: int) -> dict[str, float]:
    """In per cent, over the products that neither plan holds out."""
    chain = Chain(PRODUCTS, STORES, WEEKS, seed)
    with threadpool_limits(1):
        one_price, is_held = planned_profit(models, chain)
        zoned, is_held_in_a_zone = planned_profit(models, chain, locations=chain.locations())
    profits = one_price, zoned, best_profit(chain, chain.product), best_profit(chain, chain.item)
    ours_one, ours, best_one, best = (profit[~is_held & ~is_held_in_a_zone].sum() for profit in profits)
    return {
        "Gain from zones": 100 * (ours / ours_one - 1),
        "The oracle's": 100 * (best / best_one - 1),
        "Captured, over our one price": 100 * (ours - ours_one) / (best - ours_one),
        "Captured, over the oracle's one price": 100 * (ours - best_one) / (best - best_one),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=3)
    seeds, models = range(parser.parse_args().seeds), compile_models(inputs_of(Chain(20, 3, 4)))
    with ProcessPoolExecutor() as pool:
        scores = pd.DataFrame(pool.map(partial(score, models), seeds))
    print(markdown_table(scores.round(1).rename_axis("Seed")))


if __name__ == "__main__":
    main()

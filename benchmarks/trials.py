"""Is the proof of uplift honest? Real plans in simulated shops, sold many times over, with and without an effect.

python -m benchmarks.trials [--draws 60] [--trials 1200] [SHOP ...]
"""

import argparse
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from benchmarks.replay import Models, Replay, compile_models
from benchmarks.retailers import RETAILERS, inputs_of, markdown_table
from benchmarks.shop_kinds import Boutique, ManyRanges
from benchmarks.trial_shop import TrialShop, open_shop
from sellthrough.demo.simulator import Retailer
from sellthrough.results.comparisons import comparisons
from sellthrough.results.programme import Evidence, events_to_settle, evidence_of, pool
from sellthrough.results.uplift import compare

# Each has its shop and its event's terms, beyond 40% of the stock at 30% off for a week.
CASES: dict[str, tuple[Any, dict[str, Any]]] = {
    "500 products": (partial(Retailer, live=500, weeks=104), {}),
    "2,000 products": (partial(Retailer, live=2000, weeks=104), {}),
    "1,000 products, 30% held": (partial(Retailer, live=1000, weeks=104), {"holdout_share": 0.3}),
    "slow sellers": (RETAILERS["slow sellers"], {}),
    "a clearance": (partial(Retailer, live=500, weeks=104), {"objective": "recovery"}),
    "sale seasons": (RETAILERS["sale seasons"], {}),
    "64 ranges": (partial(ManyRanges, live=2000, weeks=104), {}),
}
READINGS, PROGRAMMES = 12, 400
SETTLED_SHARES = (0.1, 0.3, 0.5)


def run_trials(shop: TrialShop, effect: str | float, trials: int) -> tuple[pd.DataFrame, list[Evidence]]:
    """Each trial's row of event_uplift, and what it would add to a programme."""
    rows, evidence = [], []
    for seed in range(trials):
        [comparison] = comparisons(shop.sell(shop.draws[seed % len(shop.draws)], seed, effect))
        rows.append(compare(comparison, seed))
        evidence.append(evidence_of(comparison))
    return pd.DataFrame(rows), [sale for sale in evidence if sale]


def programmes_of(sales: list[Evidence], draws: int, length: int, count: int) -> Iterator[list[Evidence]]:
    """The same products come back in every sale, under another draw until those run out."""
    rng = np.random.default_rng(0)
    for _ in range(count):
        own = np.resize(rng.permutation(draws), length)
        yield [sales[at] for at in own + draws * rng.integers(0, len(sales) // draws, len(own))]


def read_after_each_sale(programmes: Iterator[list[Evidence]]) -> pd.DataFrame:
    return pd.DataFrame(
        pool(sales[:count]) | {"programme": number}
        for number, sales in enumerate(programmes)
        for count in range(1, len(sales) + 1)
    )


def covers(rows: pd.DataFrame, uplift: float) -> pd.Series:
    return ~(rows["means_low"] > uplift) & ~(rows["means_high"] < uplift)


def score_shop(shop: TrialShop, trials: int, programmes: int = PROGRAMMES) -> dict[str, Any]:
    """Shares of the trials, or of the programmes."""
    (idle, idle_sales), (real, real_sales) = (run_trials(shop, effect, trials) for effect in ("none", "plan"))
    idle_readings, readings = (
        read_after_each_sale(programmes_of(sales, len(shop.draws), READINGS, programmes))
        for sales in (idle_sales, real_sales)
    )
    uplift, detectable = shop.gain / shop.base, np.mean([draw.detectable for draw in shop.draws])
    can_gain_so_much = detectable * shop.base <= shop.gains.max()  # a clearance runs out of stock

    def ever(holds: pd.Series) -> float:
        return holds.groupby(readings["programme"]).any().mean()

    return {
        "True uplift": uplift,
        "Measured": real["uplift_of_means"].median(),
        "Better": (idle["verdict"] == "better").mean(),
        "Worse": (idle["verdict"] == "worse").mean(),
        "Covers": covers(real, uplift).mean(),
        "Detectable": detectable,
        "Power": (run_trials(shop, "detectable", trials)[0]["verdict"] == "better").mean()
        if can_gain_so_much
        else np.nan,
        "Ever better": ever(idle_readings["verdict"] == "better"),
        "Ever worse": ever(idle_readings["verdict"] == "worse"),
        "Always covers": 1 - ever(~covers(readings, uplift)),
    }


def events_needed(shop: TrialShop, trials: int, uplift: float = 0.05, programmes: int = PROGRAMMES) -> dict[str, Any]:
    """What programme_needs says after a first sale, and how often that many sales do show the uplift."""
    _, sales = run_trials(shop, uplift, trials)

    def needed(share: float | None) -> int:
        return int(np.median([1 + (events_to_settle([sale], uplift, share) or 0) for sale in sales[:100]]))

    verdicts = [pool(own)["verdict"] for own in programmes_of(sales, len(shop.draws), needed(None), programmes)]
    by_share = {share: needed(share) for share in SETTLED_SHARES}
    return {"events by holdout share": by_share, "shown by then": verdicts.count("better") / programmes}


def _score(models: Models, draws: int, trials: int, name: str) -> pd.Series:
    make, terms = CASES[name]
    with threadpool_limits(1):
        shop = open_shop(Replay(models), make(seed=1), draws, terms)
        scores = pd.Series(score_shop(shop, trials), name=name)
        print(name, scores.round(3).to_dict(), len(shop.items), "on sale", flush=True)
        if name == "2,000 products":
            print(name, events_needed(shop, trials), flush=True)
    return scores


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shops", nargs="*", default=list(CASES))
    parser.add_argument("--draws", type=int, default=60)
    parser.add_argument("--trials", type=int, default=1200)
    given, models = parser.parse_args(), compile_models(inputs_of(Boutique(live=20, weeks=4)))
    with ProcessPoolExecutor() as workers:
        scores = pd.DataFrame(workers.map(partial(_score, models, given.draws, given.trials), given.shops))
    print(markdown_table((100 * scores).round(1).rename_axis("Shop")))


if __name__ == "__main__":
    main()

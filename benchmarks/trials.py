"""Are the uplift tests honest? Many simulated trials, with no effect and with a known one.

python -m benchmarks.trials
"""

import numpy as np
import pandas as pd

from benchmarks.retailers import markdown_table
from sellthrough.plan.trials.holdout import draw_holdout
from sellthrough.results.uplift import ALPHA, compare, detectable_uplift

DISPERSION = 0.2


def run_trials(items: int, holdout_share: float, effect: float | None, trials: int) -> pd.Series:
    """The share of trials in which each thing happened. An effect of None is the smallest detectable one."""
    rng, ids, found = np.random.default_rng(items), pd.Series(map(str, range(items))), []
    for trial in range(trials):
        forecast, margin = rng.lognormal(2.3, 0.8, items), rng.lognormal(2.5, 0.6, items)
        rate = forecast * rng.gamma(1 / DISPERSION, DISPERSION, items)
        is_held = draw_holdout(ids, [rng.integers(0, 8, items)], holdout_share, trial)
        variance = margin**2 * (forecast + DISPERSION * forecast**2)
        true = detectable_uplift(margin * forecast, variance, is_held) if effect is None else effect
        if np.isnan(true):
            continue
        profit = margin * rng.poisson(rate) * np.where(is_held, 1, 1 + true)
        table = np.column_stack([profit, margin * forecast, margin * rng.poisson(4 * forecast)])
        result = compare(table[~is_held], table[is_held], trial)
        found.append(
            {
                "means significant": result["p_value"] < ALPHA,
                "Mann-Whitney significant": result["mann_whitney_p"] < ALPHA,
                "means' interval covers": result.get("means_low", np.nan) <= true <= result.get("means_high", np.nan),
                "medians' interval covers": result["medians_low"] <= true <= result["medians_high"],
            }
        )
    return pd.DataFrame(found).mean()


def main() -> None:
    cases = {
        f"{items} products, {share:.0%} held, {name}": run_trials(items, share, effect, 2000)
        for items, share in ((300, 0.1), (2000, 0.1), (2000, 0.5))
        for name, effect in (("no effect", 0.0), ("+10%", 0.1), ("the detectable uplift", None))
    }
    print(markdown_table((100 * pd.DataFrame(cases).T).round(1).rename_axis("trial")))


if __name__ == "__main__":
    main()

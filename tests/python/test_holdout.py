import numpy as np
import pandas as pd

from sellthrough.plan.trials.holdout import draw_holdout

IDS = pd.Series([f"p{number}" for number in range(500)])
GROUP, DEPTH = np.random.default_rng(0).integers(0, 4, (2, 500))


def test_every_group_and_depth_is_within_one_product_of_the_share():
    held = pd.Series(draw_holdout(IDS, [GROUP, DEPTH], 0.2, 7)).groupby([GROUP, DEPTH])
    assert (held.sum() - 0.2 * held.size()).abs().max() < 1
    assert held.sum().sum() == 100


def test_every_product_has_the_same_chance():
    chance = np.mean([draw_holdout(IDS, [GROUP, DEPTH], 0.2, seed) for seed in range(1000)], axis=0)
    assert np.abs(chance - 0.2).max() < 5 * np.sqrt(0.2 * 0.8 / 1000)


def test_row_order_does_not_matter():
    backwards = draw_holdout(IDS[::-1], [GROUP[::-1], DEPTH[::-1]], 0.2, 7)
    assert (backwards[::-1] == draw_holdout(IDS, [GROUP, DEPTH], 0.2, 7)).all()

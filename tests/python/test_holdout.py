import numpy as np
import pandas as pd
import pytest

from sellthrough.plan.trials.holdout import draw_holdout, draw_matched

IDS = pd.Series([f"p{number}" for number in range(500)])
GROUP, DEPTH = np.random.default_rng(0).integers(0, 4, (2, 500))
FORECAST = np.random.default_rng(1).lognormal(0, 1, 500)


def unmatched(ids, strata, _, share, seed):
    return draw_holdout(ids, strata, share, seed)


each_draw = pytest.mark.parametrize("draw", [unmatched, draw_matched])


@each_draw
@pytest.mark.parametrize("share", [0.07, 0.2, 0.9])
def test_every_group_and_depth_is_within_one_product_of_the_share(draw, share):
    held = pd.Series(draw(IDS, [GROUP, DEPTH], FORECAST, share, 7)).groupby([GROUP, DEPTH])
    assert (held.sum() - share * held.size()).abs().max() < 1
    assert held.sum().sum() == round(500 * share)


@each_draw
def test_every_product_has_the_same_chance(draw):
    chance = np.mean([draw(IDS, [GROUP, DEPTH], FORECAST, 0.2, seed) for seed in range(1000)], axis=0)
    assert np.abs(chance - 0.2).max() < 5 * np.sqrt(0.2 * 0.8 / 1000)


@each_draw
def test_row_order_does_not_matter(draw):
    backwards = draw(IDS[::-1], [GROUP[::-1], DEPTH[::-1]], FORECAST[::-1].round(), 0.2, 7)
    assert (backwards[::-1] == draw(IDS, [GROUP, DEPTH], FORECAST.round(), 0.2, 7)).all()


def test_matching_halves_the_luck_in_the_holdouts_forecast():
    plain, matched = (
        np.std([np.log(FORECAST)[draw(IDS, [GROUP, DEPTH], FORECAST, 0.1, seed)].mean() for seed in range(200)])
        for draw in (unmatched, draw_matched)
    )
    assert matched < plain / 2

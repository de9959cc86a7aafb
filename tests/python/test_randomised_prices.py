"""Prices drawn at random check the response that the history gave, and correct it."""

import numpy as np
import pandas as pd
import pytest

from sellthrough.demand.response.randomised import estimate_correction


def correct(count, true_factor, is_uploaded=True, seed=0):
    """The shop cuts its poor sellers, which the level does not know of, and then chance adds a cut or none."""
    rng = np.random.default_rng(seed)
    is_poor, is_cut = rng.random((2, count)) < 0.5
    published = 0.8 * is_poor + 0.7 * is_cut
    charged = published if is_uploaded else 0.8 * is_poor
    units = rng.poisson(20 * np.where(is_poor, 0.6, 1) * np.exp(true_factor * charged) * rng.gamma(10, 0.1, count))
    drawn = pd.DataFrame({"draw_stratum": is_poor, "draw_lot": is_cut, "draw_item": np.arange(count)})
    return estimate_correction(drawn, published, charged, np.full(count, 20.0), units.astype(float), 0.1)


@pytest.mark.parametrize("true_factor", [0.15, 1, 1.3])
def test_many_draws_find_the_true_response(true_factor):
    trials = [correct(1000, true_factor, seed=seed) for seed in range(60)]
    assert np.mean([found.factor for found in trials]) == pytest.approx(true_factor, abs=0.05)
    assert np.mean([found.low < true_factor < found.high for found in trials]) > 0.85


def test_draws_count_for_more_as_they_accumulate():
    few, some, many = (correct(count, 1.3) for count in (12, 150, 4000))
    assert few.share < 0.4 < some.share < 0.95 < many.share
    assert few.high - few.low > some.high - some.low > many.high - many.low
    assert abs(few.factor - 1) < 0.2


def test_prices_that_never_reached_the_shop_correct_nothing():
    found = correct(4000, 1.3, is_uploaded=False)
    assert found.factor == pytest.approx(1, abs=0.03) and found.share < 0.05


def test_the_demos_holdout_is_what_its_response_is_checked_against(demo):
    drawn = demo.query("""
        select distinct event_id, product_id from raw_sellthrough__ledger_products
        where ithax_depth is not null and coalesce(arm, catalogue_arm) in ('holdout', 'optimized', 'supply_side')
    """)
    model, response = demo.table("demand_model").iloc[0], demo.table("price_response").query("depth > 0")
    assert 100 < model.count_randomised <= len(drawn)
    assert response.randomised_share.between(0.05, 0.99).all()
    assert ((response.lift_low < response.lift) & (response.lift < response.lift_high)).all()

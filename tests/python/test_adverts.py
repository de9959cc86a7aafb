"""A column of sales that marks adverts gets a warning, with the setting that mends it."""

import re

import numpy as np
import pandas as pd
import pytest
import yaml
from files import CATALOGUE, PRICES, read_files, settings_in


def weeks_with_adverts(seed):
    """Half of the cuts are advertised, which doubles their sales. The other columns only follow the price."""
    rng = np.random.default_rng(seed)
    weeks = pd.date_range("2026-01-05", periods=52, freq="7D")
    rows = pd.MultiIndex.from_product([list(PRICES), weeks], names=["sku", "date"]).to_frame(index=False)
    depth = rng.choice([0, 0, 0, 0.2, 0.3], len(rows))
    is_advertised = rng.random(len(rows)) < np.where(depth > 0, 0.5, 0.03)
    units = 1 + rng.poisson(20 * (1 - depth) ** -2 * (1 + is_advertised))
    return rows.assign(
        qty=units,
        price=rows.sku.map(PRICES) * (1 - depth),
        Prospekt=np.where(is_advertised, "Titel", rng.choice(["", "0", "no"], len(rows))),
        reduced=depth > 0,
        rain=rng.random(len(rows)) < 0.3,
        baskets=rng.binomial(units, 0.8),
    )


@pytest.mark.parametrize("seed", range(3))
def test_adverts_that_come_with_cuts_are_warned_of_until_they_are_known_in_advance(tmp_path, seed):
    files = {"products.csv": CATALOGUE, "sales.csv": weeks_with_adverts(seed)}
    _, errors, warnings = read_files(tmp_path, "sales", files)
    (warning,) = (warning for warning in warnings if "known_in_advance" in warning)
    assert not errors and float(re.search(r"sell (\S+) times", warning)[1]) == pytest.approx(2, abs=0.2)
    setting = yaml.safe_load(settings_in(warning)[0])
    assert setting == {"known_in_advance": ["Prospekt"]}
    assert not any("known_in_advance" in warning for warning in read_files(tmp_path, "sales", {}, **setting)[2])

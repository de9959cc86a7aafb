"""The accuracy benchmark is fair. Set PEER_PYTHON to a Python that has mlforecast to test the peer too."""

import os
import sys
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from benchmarks import baseline
from benchmarks.accuracy import kept_forecasts, peer_forecasts, report, with_rivals
from benchmarks.accuracy_inputs import is_moved, with_folds, without_locations

WEEKS = pd.date_range("2026-01-05", periods=12, freq="7D")
PEER_PYTHON = Path(os.environ.get("PEER_PYTHON", sys.executable)).absolute()


@pytest.fixture
def rows():
    """Twenty products with gaps in their sales. Only the last five weeks are scored."""
    random = np.random.default_rng(0)
    grid = pd.MultiIndex.from_product([[f"p{n:02}" for n in range(20)], WEEKS], names=["product_id", "week"])
    table = grid.to_frame(index=False).assign(full_price=10.0, product_group="all", static_colour="red")
    table["depth"] = random.choice([0, 0.2, 0.4], len(table))
    table["selling_price"] = 10 * (1 - table["depth"])
    table["units_sold"] = random.poisson(np.repeat(np.arange(5, 105, 5), len(WEEKS)) * (1 + table["depth"])) * 1.0
    table["past_visits"] = 3 * table["units_sold"]
    table["fold"] = (table["week"] >= WEEKS[-5]).astype(int)
    return table[random.random(len(table)) > 0.1].reset_index(drop=True)


def test_each_stores_product_becomes_a_product(tmp_path):
    (tmp_path / "products.csv").write_text("SKU;Location ID;price;stock\n007;1;5;3\n007;2;6;4\n")
    (tmp_path / "sales.csv").write_text("sku,location_id,date,qty\n007,2,2026-01-05,9\n")
    (tmp_path / "events.csv").write_text("event_id\n")
    flat = without_locations(tmp_path, tmp_path / "flat")
    products, sales = (pd.read_parquet(flat / f"{name}.parquet") for name in ("products", "sales"))
    assert products[["product_id", "base_product", "sold_at"]].to_numpy().tolist() == [
        ["007 @ 1", "product 007", "at 1"],
        ["007 @ 2", "product 007", "at 2"],
    ]
    assert sales.to_dict("records") == [{"product_id": "007 @ 2", "date": "2026-01-05", "qty": "9"}]
    assert (flat / "events.csv").exists()


def test_an_input_without_locations_is_used_as_it_is(tmp_path):
    (tmp_path / "products.csv").write_text("product_id,full_price,stock_units\na,5,3\n")
    assert without_locations(tmp_path, tmp_path / "flat") == tmp_path


def test_folds_count_back_from_the_last_week_while_three_weeks_remain_to_train_on():
    weeks = pd.DataFrame({"week": pd.date_range("2026-01-05", periods=13, freq="7D")})
    assert with_folds(weeks)["fold"].tolist() == [0] * 3 + [2] * 5 + [1] * 5
    assert with_folds(weeks[1:])["fold"].tolist() == [0] * 7 + [1] * 5


def test_a_move_of_exactly_ten_points_counts_but_only_within_a_product():
    depths = pd.DataFrame({"product_id": list("aaab"), "depth": [0.2, 0.3, 0.399, 0]})
    assert is_moved(depths).tolist() == [False, True, False, False]


@pytest.mark.parametrize(
    "forecaster", [baseline.fold_forecasts, partial(peer_forecasts, python=PEER_PYTHON)], ids=["baseline", "peer"]
)
def test_a_rival_sees_a_weeks_sales_only_after_that_week(rows, forecaster):
    week, changed = WEEKS[-5], rows.copy()
    changed.loc[rows["week"] == week, ["units_sold", "past_visits"]] *= 10
    if (before := forecaster(rows)) is None:
        pytest.skip("mlforecast is not installed")
    after = forecaster(changed)
    assert before.notna().equals(rows["fold"] > 0)
    assert before[rows["week"] == week].equals(after[rows["week"] == week])
    assert not before[rows["week"] == WEEKS[-4]].equals(after[rows["week"] == WEEKS[-4]])


def test_kept_forecasts_are_reused_until_the_rows_change(rows, tmp_path):
    def forecast(units, given):
        return set(kept_forecasts("baseline", lambda table: pd.Series(units, table.index), given, tmp_path))

    assert forecast(1.0, rows) == forecast(2.0, rows) == {1.0}
    assert forecast(3.0, rows.assign(depth=0.0)) == {3.0}


def test_a_missing_peer_is_said_and_left_out(rows, tmp_path, capsys):
    scored = with_rivals(rows, tmp_path / "python", None)
    assert "baseline" in scored and "peer" not in scored
    assert "mlforecast is left out" in capsys.readouterr().out


def test_a_row_that_sellthrough_missed_is_counted_and_scored_for_none():
    scored = pd.DataFrame(
        {
            "week": WEEKS[:3],
            "units_sold": [10, 30, 500],
            "is_moved": [True, False, True],
            "sellthrough": [12, 24, None],
            "baseline": [5, 30, 0],
        }
    )
    printed = report(scored)
    assert "| Sellthrough | 0.2000 | -10.0% | 0.2000 | +20.0% |" in printed
    assert "| The paper's model | 0.1250 | -12.5% | 0.5000 | -50.0% |" in printed
    assert "did not forecast 1 of the baseline's 3 rows (500 units)" in printed

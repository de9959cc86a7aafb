"""Forecast the weeks that each fold's model did not see."""

import numpy as np
import pandas as pd

from sellthrough.demand.counts import capped_mean
from sellthrough.demand.response.changes import price_changes
from sellthrough.demand.response.effects import PRICE_COLUMNS
from sellthrough.demand.store import Trained, load_model
from sellthrough.demand.validation.folds import FINAL

_FIGURES = ("depth", "units_sold", "forecast_units", "expected_units", "units_low", "units_high", "naive_units")
_OF_CHANGES = ("last_depth", "unchanged_units", "lift_doubt")
FORECAST_TYPES = {"stock_id": "string", "week_number": "integer", **dict.fromkeys((*_FIGURES, *_OF_CHANGES), "double")}


def forecast_folds(rows: pd.DataFrame, models: pd.DataFrame) -> pd.DataFrame:
    """Forecast each row that lies in a fold with that fold's model. The rows must be those of whole weeks."""
    parts = []
    for fold in models[models["fold"] != FINAL].itertuples():
        held = rows[rows["week_number"].between(fold.first_scored, fold.last_scored)]
        if len(held):
            parts.append(_forecast(held.sort_values(["week_number", "stock_id"]), load_model(fold.model)))
    return pd.concat(parts) if parts else pd.DataFrame()


def _forecast(rows: pd.DataFrame, trained: Trained) -> pd.DataFrame:
    model, stock, count = trained.model, trained.stock_cap(rows), len(rows)
    # Each row as it was, and then at the price of the week before.
    prices, last_depth = rows[PRICE_COLUMNS], np.where(price_changes(rows)[:, 0], rows["depth_lag_1"], rows["depth"])
    prices = pd.concat([prices, prices.assign(depth=last_depth)])
    means, centres = model.forecast(rows, np.tile(np.arange(count), 2), prices)
    low, _, high = model.quantiles.around(centres[:count])
    expected, unchanged = capped_mean(means.reshape(2, count), stock, model.dispersion)
    return rows[["stock_id", "week_number", "depth", "units_sold"]].assign(
        forecast_units=np.fmin(model.median(centres[:count]), stock),
        expected_units=expected,
        units_low=np.fmin(low, stock),
        units_high=np.fmin(high, stock),
        naive_units=rows["units_lag_1"].fillna(0),
        last_depth=last_depth.astype(float).round(3),
        unchanged_units=unchanged,
        lift_doubt=model.grounds(rows).doubt,
    )

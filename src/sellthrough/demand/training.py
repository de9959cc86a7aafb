"""Train the model of every fold and the final one, and forecast the weeks that they did not see."""

import hashlib
import json
import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict

import numpy as np
import pandas as pd

from sellthrough.arrays import floats
from sellthrough.demand.counts import capped_mean
from sellthrough.demand.drift import fit_drift
from sellthrough.demand.folds import FINAL, MIN_TRAINING_ROWS, MIN_TRAINING_WEEKS, Fold, lay_out
from sellthrough.demand.paper import PaperModel
from sellthrough.demand.split_fit import fit_split
from sellthrough.demand.store import DemandModel, Trained, dump_model, load_model
from sellthrough.settings import Settings

FITTERS: dict[str, Callable[[pd.DataFrame, float, int], DemandModel]] = {"split": fit_split, "paper": PaperModel.fit}
MODEL_TYPES = {
    "fold": "integer",
    "train_end": "integer",
    "first_scored": "integer",
    "last_scored": "integer",
    "settings": "string",
    "fingerprint": "string",
    "model": "string",
    "note": "string",
}
TRAINING_SETTINGS = ("demand_model", "random_seed", "winsor_share", "known_in_advance")
FORECAST_TYPES = {
    "fold": "integer",
    "product_id": "string",
    "week_number": "integer",
    "depth": "double",
    "units_sold": "double",
    "forecast_units": "double",
    "expected_units": "double",
    "units_low": "double",
    "units_high": "double",
    "naive_units": "double",
}


def train_models(features: pd.DataFrame, weeks: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    """One row per fold. The final row's note says what is lacking, if anything is."""
    weeks = weeks[~weeks["is_to_plan"]]
    rows = features[~features["is_to_plan"]].sort_values(["week_number", "product_id"], ignore_index=True)
    folds = lay_out(weeks, settings.folds, settings.fold_weeks) if len(rows) else []
    if lacks := _lacks(weeks, folds, settings):
        return pd.DataFrame([{"fold": FINAL, "note": f"The demand model lacks {' and '.join(lacks)}."}])
    last = int(weeks["week_number"].max())
    jobs = [Fold(FINAL, last, last + 1, last), *folds]

    def train(fold: Fold) -> str:
        seen = rows[rows["week_number"] <= fold.train_end]
        model = FITTERS[settings.demand_model](seen, settings.winsor_share, settings.random_seed)
        return dump_model(Trained(model, fit_drift(model, seen, settings.winsor_share, settings.random_seed)))

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        models = pd.DataFrame(map(asdict, jobs)).assign(model=list(pool.map(train, jobs)))
    models["settings"] = recipe = json.dumps({name: getattr(settings, name) for name in TRAINING_SETTINGS})
    row_hashes = pd.util.hash_pandas_object(rows, index=False).to_numpy()
    models["fingerprint"] = [
        hashlib.sha256(recipe.encode() + row_hashes[rows["week_number"] <= job.train_end].tobytes()).hexdigest()[:16]
        for job in jobs
    ]
    if len(folds) < settings.folds:
        models.loc[0, "note"] = f"The history has room for only {len(folds)} of the {settings.folds} folds."
    return models


def _lacks(weeks: pd.DataFrame, folds: list[Fold], settings: Settings) -> list[str]:
    lacks = []
    if not folds:
        lacks.append(
            f"history (it has {len(weeks)} full week(s) of sales, and needs {MIN_TRAINING_WEEKS} with "
            f"{MIN_TRAINING_ROWS} rows to learn from, then {settings.fold_weeks} to be scored on)"
        )
    if len(weeks) and not weeks["count_prices"].any():
        lacks.append("prices (add selling_price to sales)")
    return lacks


def forecast_folds(rows: pd.DataFrame, models: pd.DataFrame) -> pd.DataFrame:
    """Forecast each row that lies in a fold with that fold's model."""
    parts = []
    for fold in models[models["fold"] != FINAL].itertuples():
        held = rows[rows["week_number"].between(fold.first_scored, fold.last_scored)]
        if len(held):
            model, stock = load_model(fold.model).model, floats(held["opening_stock"])
            point, mean = model.forecast(held)
            low, _, high = model.spread.around(mean)
            parts.append(
                held[["product_id", "week_number", "depth", "units_sold"]].assign(
                    fold=fold.fold,
                    forecast_units=np.fmin(point, stock),
                    units_low=np.fmin(low, stock),
                    units_high=np.fmin(high, stock),
                    expected_units=capped_mean(mean, stock, model.dispersion),
                    naive_units=held["units_lag_1"].fillna(0),
                )
            )
    return pd.concat(parts) if parts else pd.DataFrame()

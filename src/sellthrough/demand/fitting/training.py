"""Train the model of every fold and the final one, keeping those of an earlier build that still hold."""

import hashlib
import json
import logging
from collections.abc import Callable, Iterable, Iterator
from dataclasses import asdict
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from sellthrough.common.arrays import floats
from sellthrough.common.counting import Count
from sellthrough.common.files import code_hash
from sellthrough.demand.counts import chance_of_at_least
from sellthrough.demand.fitting.split_fit import fit_split
from sellthrough.demand.level.drift import fit_drift
from sellthrough.demand.paper import PaperModel
from sellthrough.demand.split import SplitModel
from sellthrough.demand.store import DemandModel, Trained, dump_model
from sellthrough.demand.validation.folds import FINAL, MIN_TRAINING_ROWS, MIN_TRAINING_WEEKS, Fold, lay_out
from sellthrough.settings.variables import Settings

TRAINING_SETTINGS = (
    "demand_model",
    "random_seed",
    "winsor_share",
    "known_in_advance",
    "diversion",
    "assumed_elasticity",
)
# A fold trains on so many rows or this share of the history, whichever is more; the final model on all.
FOLD_ROWS, FOLD_SHARE = 30_000, 0.01
MODEL_TYPES = {
    **dict.fromkeys(("fold", "train_end", "first_scored", "last_scored"), "integer"),
    **dict.fromkeys(("settings", "fingerprint", "model", "note"), "string"),
}
MapTasks = Callable[[Callable[[Fold], str], list[Fold]], Iterable[str]]
log = logging.getLogger(__name__)


def train_models(
    sample: pd.DataFrame, weeks: pd.DataFrame, earlier: pd.DataFrame, settings: Settings, map_tasks: MapTasks
) -> pd.DataFrame:
    """One row per fold. The final row's note says what is lacking, if anything is."""
    weeks = weeks[~weeks["is_to_plan"]].sort_values("week_number")
    folds = lay_out(weeks, settings.folds, settings.fold_weeks) if len(sample) else []
    note = " ".join(_notes(weeks, folds, settings)) or None
    # With no fold, the default model still serves a season that may rest on the assumed response.
    can_assume = settings.demand_model == "split" and sample["week_number"].nunique() > 1
    if not ((folds or can_assume) and weeks["count_prices"].any()):
        return pd.DataFrame([{"fold": FINAL, "note": note}])
    recipe = json.dumps({name: getattr(settings, name) for name in TRAINING_SETTINGS})
    shared = _digest(recipe, sample["definition"].iloc[0], code_hash(Path(__file__).parents[1]))
    rows = sample.drop(columns="definition").sort_values(["week_number", "stock_id"], ignore_index=True)
    history = weeks.set_index("week_number")["history_checksum"]

    def fingerprint(fold: Fold) -> str:
        sampled = pd.util.hash_pandas_object(rows, index=False).sum() if fold.fold == FINAL else settings.fold_weeks
        return _digest(shared, fold.train_end, history[fold.train_end], sampled)

    kept = (
        {}
        if settings.is_full_refresh
        else dict(zip(earlier.get("fingerprint", []), earlier.get("model", []), strict=True))
    )
    # Folds stay where they were for as long as that lets their models be kept.
    layouts = [lay_out(weeks, settings.folds, settings.fold_weeks, late) for late in range(settings.fold_weeks)]
    layouts = [layout for layout in layouts if len(layout) == len(folds)]
    folds = max(layouts, key=lambda layout: sum(fingerprint(fold) in kept for fold in layout))
    last = int(weeks["week_number"].max())
    names = {fold: fingerprint(fold) for fold in (Fold(FINAL, last, last + 1, last), *folds)}
    wanted = [fold for fold, name in names.items() if name not in kept]
    log.info(
        "Training %s on up to %s rows, and keeping %d",
        f"{Count(len(wanted)):# demand model|# demand models}",
        f"{len(rows):,}",
        len(names) - len(wanted),
    )
    train = partial(
        _train, rows=rows, history_rows=weeks.set_index("week_number")["count_rows"].cumsum(), settings=settings
    )
    for done, (fold, model) in enumerate(zip(wanted, map_tasks(train, wanted), strict=True), 1):
        kept[names[fold]] = model
        log.info("Trained %d of %d", done, len(wanted))
    models = pd.DataFrame(asdict(fold) | {"fingerprint": name, "model": kept[name]} for fold, name in names.items())
    models.loc[0, "note"] = note
    return models.assign(settings=recipe)


def _train(fold: Fold, rows: pd.DataFrame, history_rows: pd.Series, settings: Settings) -> str:
    seen = rows.iloc[: max(rows["week_number"].searchsorted(fold.train_end, side="right"), 1)]
    size = len(seen) if fold.fold == FINAL else max(FOLD_ROWS, FOLD_SHARE * history_rows[fold.train_end])
    model = _fit(_thin(seen, size, settings.random_seed), settings)
    drift = fit_drift(model, seen, settings.winsor_share, settings.random_seed)
    return dump_model(Trained(model, drift, _is_stock_a_cap(seen, model.dispersion)))


def _is_stock_a_cap(rows: pd.DataFrame, dispersion: float) -> bool:
    """Deliveries show as weeks that sell more than they opened with, or as sell-outs that were due and never came."""
    units, stock, usual = floats(rows[["units_sold", "stock_limit", "units_mean_13"]]).T
    is_near = (stock > 0) & (stock < 5 * usual + 5) & (usual > 0)
    due = chance_of_at_least(stock[is_near], usual[is_near], dispersion).sum()
    return bool(
        (units > np.where(rows["opening_stock"].isna(), np.nan, stock)).mean() < 0.02
        and (units >= stock).sum() >= due / 4 - 2
    )


def _fit(rows: pd.DataFrame, settings: Settings) -> DemandModel:
    if settings.demand_model == "paper":
        return PaperModel.fit(rows, settings.winsor_share, settings.random_seed)
    return fit_default(rows, settings)


def fit_default(rows: pd.DataFrame, settings: Settings) -> SplitModel:
    """The default model, whichever the var demand_model names."""
    diversion = None if settings.diversion == "auto" else float(settings.diversion)
    return fit_split(rows, settings.winsor_share, settings.random_seed, diversion, settings.assumed_elasticity)


def _thin(rows: pd.DataFrame, size: float, seed: int) -> pd.DataFrame:
    """Keep the recent and the deeply cut weeks most often, and every random price. It never looks at what sold."""
    if len(rows) <= size:
        return rows
    age = floats(rows["week_number"].max() - rows["week_number"])
    appeal = 0.5 ** (age / 78) * (1 + 8 * np.nan_to_num(floats(rows["depth"])))
    turn = np.random.default_rng(seed).random(len(rows)) / appeal
    return rows[(turn <= np.quantile(turn, size / len(rows))) | rows["draw_lot"].notna().to_numpy()]


def _digest(*parts: object) -> str:
    return hashlib.sha256(" ".join(map(str, parts)).encode()).hexdigest()[:16]


def _notes(weeks: pd.DataFrame, folds: list[Fold], settings: Settings) -> Iterator[str]:
    if not folds:
        yield (
            f"The demand model lacks history to be checked on (it has {Count(len(weeks)):# full week|# full weeks} "
            f"of sales, and needs {MIN_TRAINING_WEEKS} with {MIN_TRAINING_ROWS} rows to learn from, "
            f"then {settings.fold_weeks} more)."
        )
    if len(weeks) and not weeks["count_prices"].any():
        yield "The demand model lacks prices (add selling_price to sales)."
    elif 0 < len(folds) < settings.folds:
        yield f"The history is short, so forecasts are checked on {len(folds)} of the usual {settings.folds} periods."
    if len(outages := weeks.loc[weeks["is_outage"], "week"]):
        yield (
            f"The model leaves out {Count(len(outages)):# week|# weeks} in which the shop sold very little, "
            f"the last of them from {outages.max():%Y-%m-%d}."
        )

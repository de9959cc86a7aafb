"""The accuracy benchmark's peer: Nixtla's mlforecast with LightGBM.

mlforecast needs pandas 2 and Sellthrough pandas 3, so this imports nothing of the project's and runs on its own:

python -m venv ../peer && ../peer/bin/pip install mlforecast==1.1.0 lightgbm==4.7.0 pyarrow
python -m benchmarks.accuracy INPUT_DIR --peer-python ../peer/bin/python
"""

import sys
from typing import Any

import lightgbm as lgb
import numpy as np
import pandas as pd
from mlforecast import MLForecast
from mlforecast.feature_engineering import transform_exog
from mlforecast.lag_transforms import ExpandingMean, ExponentiallyWeightedMean, RollingMean, RollingQuantile, RollingStd
from mlforecast.target_transforms import GlobalSklearnTransformer
from sklearn.preprocessing import FunctionTransformer

KEYS = ["product_id", "week"]
_COLUMNS = {"id_col": "product_id", "time_col": "week"}
# Huber's loss beat squared error (at 31 and 127 leaves) and Tweedie on the ten weeks before the first scored fold,
# on both the Breakfast at the Frat and the orange juice data. Nothing was chosen on the scored folds.
_TREES: dict[str, Any] = {
    "objective": "huber",
    "alpha": 0.3,
    "n_estimators": 600,
    "learning_rate": 0.05,
    "num_leaves": 127,
    "colsample_bytree": 0.5,
}


def iso_week(dates: pd.DatetimeIndex) -> np.ndarray:
    return dates.isocalendar()["week"].to_numpy(int)


def on_every_week(rows: pd.DataFrame) -> pd.DataFrame:
    """mlforecast takes no gaps. A week with no row repeats the one before, is flagged, and is never trained on."""
    spans = rows.groupby("product_id")["week"].agg(["min", "max"])
    weeks = [pd.date_range(first, last, freq="7D") for first, last in spans.itertuples(index=False)]
    grid = pd.DataFrame(
        {"product_id": spans.index.repeat([len(span) for span in weeks]), "week": np.concatenate(weeks)}
    )
    grid = grid.merge(rows, on=KEYS, how="left")
    filled = grid.drop(columns="week").groupby("product_id").ffill()
    return pd.concat([grid[KEYS], filled], axis=1).assign(is_gap=grid["units_sold"].isna().astype(float))


def with_past_drivers(grid: pd.DataFrame) -> pd.DataFrame:
    """The recent prices and promotions, without which a lag of sales cannot be read."""
    own = [name for name in grid.select_dtypes("number") if name.startswith(("planned_", "past_"))]
    drivers = grid[[*KEYS, "selling_price", "depth", "is_gap", *own]].fillna(0)
    means = {1: [RollingMean(weeks, min_samples=1) for weeks in (4, 13)]}
    past = transform_exog(drivers, lags=[1, 2], lag_transforms=means, **_COLUMNS).drop(columns=list(drivers))
    relative = {f"relative_{name}": grid["selling_price"] / past[name] for name in past if name.startswith("selling_")}
    unknown = [name for name in grid if name.startswith("past_")]
    return pd.concat([grid.drop(columns=unknown), past], axis=1).assign(**relative).replace(np.inf, np.nan)


def make_forecaster() -> MLForecast:
    recent = [
        *(RollingMean(weeks, min_samples=1) for weeks in (4, 8, 13, 26, 52)),
        RollingQuantile(0.5, 13, min_samples=1),
        RollingStd(13, min_samples=2),
        ExponentiallyWeightedMean(0.3),
        ExpandingMean(),
    ]
    return MLForecast(
        models={"trees": lgb.LGBMRegressor(**_TREES, n_jobs=1, random_state=0, force_col_wise=True, verbose=-1)},
        freq="7D",
        lags=[1, 2, 3, 4, 52],
        lag_transforms={1: recent},
        date_features=[iso_week, "month"],
        target_transforms=[GlobalSklearnTransformer(FunctionTransformer(np.log1p, np.expm1))],
    )


def make_features(forecaster: MLForecast, rows: pd.DataFrame) -> pd.DataFrame:
    """A row for each of `rows`, in their order, with `units_sold` on the model's scale."""
    grid = with_past_drivers(on_every_week(rows.drop(columns="fold").astype({"week": "datetime64[ns]"})))
    texts = [name for name in grid.select_dtypes(exclude=["number", "datetime"]) if name not in KEYS]
    features = forecaster.preprocess(
        grid.astype(dict.fromkeys(texts, "category")),
        target_col="units_sold",
        static_features=[name for name in grid if name == "product_group" or name.startswith("static_")],
        dropna=False,
        **_COLUMNS,
    )
    return rows[KEYS].merge(features, on=KEYS, how="left").drop(columns=[*KEYS, "is_gap"]).set_axis(rows.index)


def fold_forecasts(rows: pd.DataFrame) -> pd.Series:
    """One week ahead, for the rows that have a fold.

    This is cross_validation(h=1, refit=5), but by the calendar: that counts back from each product's own last week.
    Every feature looks only backwards, so they are made once.
    """
    forecaster = make_forecaster()
    features = make_features(forecaster, rows)
    target = features.pop("units_sold")
    forecasts = pd.Series(np.nan, rows.index)
    for _, held in rows[rows["fold"] > 0].groupby("fold"):
        is_seen = rows["week"] < held["week"].min()
        forecaster.fit_models(features[is_seen], target[is_seen].to_numpy())
        forecasts[held.index] = np.expm1(forecaster.models_["trees"].predict(features.loc[held.index])).clip(0)
    return forecasts


if __name__ == "__main__":
    fold_forecasts(pd.read_parquet(sys.argv[1])).to_frame("forecast").to_parquet(sys.argv[2], index=False)

"""The yardstick: the paper's demand model as a plain pandas script, with ten folds and a final fit.

The accuracy benchmark calls `fold_forecasts`, on any retailer. The speed benchmark runs it on a simulated one,
as a process of its own so that its memory can be measured:
python -m benchmarks.baseline FOLDER FOLDS   (prints JSON; with under ten folds, the caller scales the time)
"""

import json
import sys
import time
from pathlib import Path

import lightgbm as lgb
import numpy as np
import pandas as pd

_SIMULATED_ATTRIBUTES = ["product_group", "tier", "colour"]


def make_features(rows: pd.DataFrame, attributes: list[str]) -> tuple[pd.DataFrame, list[str]]:
    """`rows` are in order of product and week. `attributes` are used as they stand, so must be known in advance."""
    rows = rows.copy(deep=False)
    rows["y"] = np.log1p(rows["units_sold"])
    rows["y_full"], rows["y_sale"] = rows["y"].where(rows["depth"] < 0.02), rows["y"].where(rows["depth"] >= 0.02)
    by_product, made = rows.groupby("product_id"), {}
    for lag in (1, 2, 3, 4):
        made[f"y_{lag}"], made[f"depth_{lag}"] = by_product["y"].shift(lag), by_product["depth"].shift(lag)
    for name in ("y", "depth", "y_full", "y_sale"):
        past = by_product[name].shift(1).groupby(rows["product_id"])
        for weeks in (4, 13):
            made[f"{name}_mean_{weeks}"] = past.rolling(weeks, min_periods=1).mean().droplevel(0)
    made["age"], made["week_of_year"] = by_product.cumcount(), rows["week"].dt.isocalendar().week.astype(int)
    stock = ["opening_stock"] if "opening_stock" in rows else []
    if stock:
        made["cover"] = rows["opening_stock"] / (np.expm1(made["y_1"]) + 0.5)
    texts = [name for name in attributes if not pd.api.types.is_numeric_dtype(rows[name])]
    rows = rows.assign(**made).astype(dict.fromkeys(texts, "category"))
    return rows, ["depth", "full_price", *stock, *attributes, *made]


def fit(rows: pd.DataFrame, columns: list[str], threads: int = 2) -> lgb.Booster:
    target = np.log1p(rows["units_sold"].clip(upper=rows["units_sold"].quantile(0.995)))
    params = {"learning_rate": 0.05, "num_leaves": 63, "verbose": -1, "seed": 0, "num_threads": threads}
    monotone = {"monotone_constraints": [int(name == "depth") for name in columns]}
    return lgb.train(params | monotone, lgb.Dataset(rows[columns], target), 300)


def predict(model: lgb.Booster, rows: pd.DataFrame, columns: list[str], threads: int = 2) -> np.ndarray:
    return np.expm1(np.asarray(model.predict(rows[columns], num_threads=threads))).clip(0)


def fold_forecasts(rows: pd.DataFrame) -> pd.Series:
    """One week ahead, for the accuracy benchmark's rows that have a fold."""
    attributes = ["product_group", *(name for name in rows if name.startswith(("static_", "planned_")))]
    rows, columns = make_features(rows, attributes)
    forecasts = pd.Series(np.nan, rows.index)
    for _, held in rows[rows["fold"] > 0].groupby("fold"):
        model = fit(rows[rows["week"] < held["week"].min()], columns, threads=1)
        forecasts[held.index] = predict(model, held, columns, threads=1)
    return forecasts


def main(folder: Path, folds: int) -> None:
    started = time.perf_counter()
    products = pd.read_csv(folder / "products.csv", dtype={"product_id": str})
    sales = pd.read_csv(folder / "sales.csv", dtype={"product_id": str}, parse_dates=["week"])
    rows = sales.merge(products, on="product_id").sort_values(["product_id", "week"], ignore_index=True)
    rows["depth"] = (1 - rows["selling_price"] / rows["full_price"]).clip(0, 1).round(3)
    rows, columns = make_features(rows, _SIMULATED_ATTRIBUTES)
    seconds, error, units, trained = time.perf_counter() - started, 0.0, 0.0, 0
    ends = [rows["week"].max() - pd.Timedelta(weeks=5 * fold) for fold in range(11)]
    for end in ends[1 : folds + 1]:
        seen, held = (
            rows[rows["week"] <= end],
            rows[(rows["week"] > end) & (rows["week"] <= end + pd.Timedelta(weeks=5))],
        )
        forecast = predict(fit(seen, columns), held, columns)
        error, units = error + (held["units_sold"] - forecast).abs().sum(), units + held["units_sold"].sum()
        trained += len(seen)
    if folds == 10:
        fit(rows, columns)
        trained += len(rows)
    # Fits that were not run are charged by their rows.
    scale = sum(int((rows["week"] <= end).sum()) for end in ends) / trained
    print(json.dumps({"seconds": seconds + scale * (time.perf_counter() - started - seconds), "wape": error / units}))


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]))

"""The yardstick: the paper's demand model as a plain pandas script, with ten folds and a final fit.

It runs as a process of its own, so that its memory can be measured:
python -m benchmarks.baseline FOLDER FOLDS   (prints JSON; with under ten folds, the caller scales the time)
"""

import json
import sys
import time
from pathlib import Path

import lightgbm as lgb
import numpy as np
import pandas as pd

_ATTRIBUTES = ["product_group", "tier", "colour"]


def make_features(products: pd.DataFrame, sales: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    rows = sales.merge(products, on="product_id").sort_values(["product_id", "week"], ignore_index=True)
    rows["depth"] = (1 - rows["selling_price"] / rows["full_price"]).clip(0, 1).round(3)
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
    made["cover"] = rows["opening_stock"] / (np.expm1(made["y_1"]) + 0.5)
    rows = rows.assign(**made).astype(dict.fromkeys(_ATTRIBUTES, "category"))
    return rows, ["depth", "full_price", "opening_stock", *_ATTRIBUTES, *made]


def fit(rows: pd.DataFrame, columns: list[str]) -> lgb.Booster:
    target = np.log1p(rows["units_sold"].clip(upper=rows["units_sold"].quantile(0.995)))
    params = {"learning_rate": 0.05, "num_leaves": 63, "verbose": -1, "seed": 0, "num_threads": 2}
    monotone = {"monotone_constraints": [int(name == "depth") for name in columns]}
    return lgb.train(params | monotone, lgb.Dataset(rows[columns], target), 300)


def main(folder: Path, folds: int) -> None:
    started = time.perf_counter()
    products = pd.read_csv(folder / "products.csv", dtype={"product_id": str})
    sales = pd.read_csv(folder / "sales.csv", dtype={"product_id": str}, parse_dates=["week"])
    rows, columns = make_features(products, sales)
    seconds, error, units, trained = time.perf_counter() - started, 0.0, 0.0, 0
    ends = [rows["week"].max() - pd.Timedelta(weeks=5 * fold) for fold in range(11)]
    for end in ends[1 : folds + 1]:
        seen, held = (
            rows[rows["week"] <= end],
            rows[(rows["week"] > end) & (rows["week"] <= end + pd.Timedelta(weeks=5))],
        )
        forecast = np.expm1(fit(seen, columns).predict(held[columns])).clip(0)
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

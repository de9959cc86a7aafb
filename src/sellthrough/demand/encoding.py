"""Feature rows as the numbers that LightGBM takes."""

from dataclasses import dataclass
from typing import Any

import lightgbm as lgb
import numpy as np
import pandas as pd

from sellthrough.common.arrays import Floats, Ints

NOT_FEATURES = (
    *("stock_id", "week_number", "is_to_plan", "units_sold", "promoted_units", "stock_limit", "usual_lift"),
    *("depth", "is_price_paid", "group_pressure", "is_planned", "draw_stratum", "draw_lot", "draw_item", "draw_depth"),
    *(f"was_planned_{span}" for span in (*range(1, 9), "in_13", "in_26")),
    "attr_tags",  # a list is no category, and a tag such as "sale" is added in hindsight
)
_COARSE = {"group_trend_4": 6, "group_trend_13": 8, "group_depth_change": 4}
MAX_CATEGORIES = 200
SEASON_WEEKS = 52  # with less, the weeks to come are not in the history
FEW_PRODUCTS = 60  # so few that each can be learnt by name. In a chain, which has more rows of each, it is more
OF_A_CHAIN = ("location_id", "price_zone", "zone_units_1", "zone_rate")  # null where there are no locations


@dataclass(frozen=True)
class Encoding:
    columns: list[str]
    categories: dict[str, list[str]]

    @classmethod
    def learn(cls, rows: pd.DataFrame) -> "Encoding":
        is_chain = rows["location_id"].notna().any()
        unused = (*NOT_FEATURES, "product_id", *(() if is_chain else OF_A_CHAIN))
        columns = [name for name in rows if name not in unused]
        if rows["department"].isna().all():
            columns.remove("department")
        if np.ptp(rows["week_number"]) < SEASON_WEEKS:
            columns.remove("week_of_year")
        if rows["product_id"].nunique() <= (MAX_CATEGORIES if is_chain else FEW_PRODUCTS):
            columns.append("product_id")
        categories = {}
        for name in columns:
            if not pd.api.types.is_numeric_dtype(rows[name]):
                counts = rows[name].value_counts().sort_index().sort_values(ascending=False, kind="stable")
                categories[name] = counts[counts > 0].index[:MAX_CATEGORIES].tolist()
        return cls(columns, categories)

    def matrix(self, rows: pd.DataFrame, columns: list[str] | None = None) -> Floats:
        columns = self.columns if columns is None else columns
        matrix = np.empty((len(rows), len(columns)), dtype=np.float32, order="F")
        for at, name in enumerate(columns):
            if name in self.categories:
                seen, values = pd.factorize(rows[name])
                codes = np.append(pd.Index(self.categories[name]).get_indexer(values), -1)[seen]
                matrix[:, at] = np.where(codes < 0, np.nan, codes)
            else:
                matrix[:, at] = rows[name].to_numpy(dtype=np.float32, na_value=np.nan)
        return matrix

    def dataset(self, matrix: Floats, names: list[str], params: dict[str, Any], **data: Any) -> lgb.Dataset:
        # Fine bins of these would pick out single weeks, and learn the luck that all products shared in one.
        params["max_bin_by_feature"] = [_COARSE.get(name, params["max_bin"]) for name in names]
        categorical: Any = [at for at, name in enumerate(names) if name in self.categories]
        return lgb.Dataset(matrix, feature_name=names, categorical_feature=categorical, params=params, **data)


def repeatable(seed: int) -> dict[str, Any]:
    """One thread a fit: LightGBM's own threads collapse on a busy machine, so folds run side by side."""
    return {"seed": seed, "num_threads": 1, "deterministic": True, "force_col_wise": True, "verbose": -1}


def codes_by_week(week: Ints, column: pd.Series) -> Ints:
    """One number for each pair of a week's code and a value of the column."""
    return pd.factorize(pd.factorize(column)[0] * (week.max(initial=0) + 1) + week)[0]

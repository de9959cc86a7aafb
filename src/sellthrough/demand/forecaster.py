"""The trained model and today's features together: all that planning knows of demand."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from sellthrough.arrays import Floats, draws
from sellthrough.demand.counts import capped_mean
from sellthrough.demand.folds import FINAL
from sellthrough.demand.store import DemandModel, load_model


@dataclass(frozen=True)
class Forecaster:
    model: DemandModel
    features: pd.DataFrame  # of the week to plan, by product_id

    def demand(self, ids: pd.Series, depths: Floats) -> Floats:
        """Mean demand in the week after the recorded sales, by product and depth."""
        return self.model.demand(self.features.loc[ids], depths)

    def drift(self, ids: pd.Series, lead_weeks: int, weeks: int) -> Floats:
        """By product and week of an event, its demand as a multiple of that in the coming week."""
        return np.ones((len(ids), weeks))

    def sales(self, demand: Floats, stock: Floats) -> Floats:
        return capped_mean(demand, stock, self.model.dispersion)

    def sales_range(self, demand: Floats, stock: Floats) -> tuple[Floats, Floats]:
        """The 80% range of sales."""
        low, _, high = self.model.spread.around(demand)
        return np.minimum(low, stock), np.minimum(high, stock)

    def typical_products(self, count: int = 200) -> pd.DataFrame:
        """The ids of a random few products of each group."""
        products = self.features[["product_id", "product_group"]]
        shuffled = products.iloc[np.argsort(draws(products["product_id"], "typical"))]
        return shuffled.groupby("product_group").head(count).reset_index(drop=True)


def load_forecaster(models: pd.DataFrame, features: pd.DataFrame) -> tuple[Forecaster | None, str]:
    """The forecaster, if a model was trained, and the note on what it lacks."""
    final = models[models["fold"] == FINAL].iloc[0]
    note = "" if pd.isna(final["note"]) else final["note"]
    if pd.isna(final["model"]):
        return None, note
    return Forecaster(load_model(final["model"]), features.set_index(features["product_id"].rename(None))), note

"""The trained model and today's features together: all that planning knows of demand."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from sellthrough.common.arrays import Floats, draws
from sellthrough.demand.counts import capped_mean
from sellthrough.demand.drift import Drift
from sellthrough.demand.folds import FINAL
from sellthrough.demand.store import DemandModel, load_model


@dataclass(frozen=True)
class Forecaster:
    model: DemandModel
    trend: Drift
    features: pd.DataFrame  # of the week to plan, by product_id

    def demand(self, ids: pd.Series, depths: Floats) -> Floats:
        """Mean demand in the week after the recorded sales, by product and depth."""
        return self.model.demand(self.features.loc[ids], depths)

    def drift(self, ids: pd.Series, lead_weeks: int, weeks: int) -> Floats:
        """By product and week of an event, its demand as a multiple of that in the coming week."""
        if (lead_weeks, weeks) == (0, 1):
            return np.ones((len(ids), 1))
        return self.trend.factors(self.features.loc[ids], np.arange(lead_weeks, lead_weeks + weeks))

    def dispersion(self, weeks: float | Floats = 1) -> float | Floats:
        """Of demand summed over some weeks: the weekly noise averages out, and the lasting error does not."""
        weekly = self.model.dispersion
        return weekly / weeks + min(self.trend.lasting, weekly) * (1 - 1 / weeks)

    def sales(self, demand: Floats, stock: Floats, weeks: float | Floats = 1) -> Floats:
        return capped_mean(demand, stock, self.dispersion(weeks))

    def sales_range(self, demand: Floats, stock: Floats, weeks: int) -> list[Floats]:
        """The low end of the 80% range of sales, the median and the high end."""
        narrowing = np.sqrt((1 + self.dispersion(weeks) * demand) / (1 + self.dispersion() * demand))
        return [np.minimum(demand + narrowing * (end - demand), stock) for end in self.model.spread.around(demand)]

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
    trained = load_model(final["model"])
    return Forecaster(trained.model, trained.drift, features.set_index(features["product_id"].rename(None))), note

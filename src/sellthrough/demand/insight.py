"""What the final model has learnt, for analysts."""

import numpy as np
import pandas as pd

from sellthrough.demand.forecaster import Forecaster

DEPTHS = np.arange(0, 17) / 20
INSIGHT_TYPES = {
    "product_group": "string",
    "depth": "double",
    "lift": "double",
    "part": "string",
    "feature": "string",
    "importance": "double",
}


def describe_model(forecaster: Forecaster | None) -> list[tuple[str, pd.DataFrame]]:
    if forecaster is None:
        return []
    records = [("response", _price_response(forecaster))]
    for part, trees in forecaster.model.boosters().items():
        if trees is not None and (gain := trees.feature_importance("gain")).sum():
            shares = pd.DataFrame({"part": part, "feature": trees.feature_name(), "importance": gain / gain.sum()})
            records.append(("importance", shares))
    return records


def _price_response(forecaster: Forecaster) -> pd.DataFrame:
    products = forecaster.typical_products()
    demand = forecaster.demand(products["product_id"], np.tile(DEPTHS, (len(products), 1)))
    totals = pd.DataFrame(demand, columns=pd.Index(DEPTHS, name="depth")).groupby(products["product_group"]).sum()
    return totals.div(totals[0].where(totals[0] > 0), axis=0).stack().rename("lift").reset_index()

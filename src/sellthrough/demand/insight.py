"""What the final model has learnt, for analysts."""

import numpy as np
import pandas as pd

from sellthrough.demand.forecaster import Forecaster
from sellthrough.demand.store import Trained

DEPTHS = np.arange(0, 17) / 20
RESPONSE_TYPES = {"product_group": "string", "depth": "double", "lift": "double"}
IMPORTANCE_TYPES = {"part": "string", "feature": "string", "importance": "double"}


def price_response(forecaster: Forecaster | None) -> pd.DataFrame:
    if forecaster is None:
        return pd.DataFrame()
    products = forecaster.typical_products()
    demand = forecaster.demand(products["product_id"], np.tile(DEPTHS, (len(products), 1)))
    totals = pd.DataFrame(demand, columns=pd.Index(DEPTHS, name="depth")).groupby(products["product_group"]).sum()
    return totals.div(totals[0].where(totals[0] > 0), axis=0).stack().rename("lift").reset_index()


def feature_importance(trained: Trained | None) -> pd.DataFrame:
    shares = [pd.DataFrame()]
    for part, trees in trained.model.boosters().items() if trained else ():
        if trees is not None and (gain := trees.feature_importance("gain")).sum():
            shares.append(
                pd.DataFrame({"part": part, "feature": trees.feature_name(), "importance": gain / gain.sum()})
            )
    return pd.concat(shares)

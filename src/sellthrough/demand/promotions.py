"""What an offer at the checkout sells, as learnt from the shop's past ones.

On its days, demand is the usual times its *traffic*, times the lift of the price paid over the shelf price raised to
its *strength*. The weeks of past offers are kept from the demand model, and set against what that expected of them.
"""

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from sellthrough.common.arrays import TINY, Floats, floats
from sellthrough.demand.response.effects import PRICE_COLUMNS
from sellthrough.demand.split import SplitModel
from sellthrough.demand.store import DemandModel

PROMOTION_TYPES = {
    **dict.fromkeys(("promotion_id", "product_group", "on_markdowns", "traffic_source"), "string"),
    **dict.fromkeys(("start_day", "end_day"), "integer"),
    **dict.fromkeys(("depth", "traffic", "strength"), "double"),
}
# Standard deviations before any data: of the strength, of the log of the shop's usual traffic, and of one offer's own.
STRENGTH_SD, USUAL_TRAFFIC_SD, OWN_TRAFFIC_SD = 0.4, 0.3, 0.3
CELL_SD, WEEK_SD = 0.1, 0.1  # of the model's own error in a group's week, and in the whole shop's
STOCK_MARGIN = 4  # a week tells nothing if so many times its usual demand at the price paid would have sold it out
YEAR_DAYS, NEAR_DAYS = 365, 10
REDUCED = 0.01  # the depth from which a product counts as marked down
_OFFER = ["promotion_id", "start_day"]


def checkout_depth(shelf: Floats, depth: Floats | float, on_markdowns: np.ndarray | str) -> Floats:
    """What a customer gets off the full price."""
    alone = np.where((on_markdowns == "excluded") & (shelf >= REDUCED), shelf, np.maximum(shelf, depth))
    return np.where(on_markdowns == "stacks", 1 - (1 - shelf) * (1 - depth), alone)


def learn_promotions(
    promotions: pd.DataFrame, weeks: pd.DataFrame, rows: pd.DataFrame, model: DemandModel | None
) -> pd.DataFrame:
    """`weeks` is int_sellthrough__promotion_weeks, and `rows` are the features of those."""
    promotions = promotions.sort_values([*_OFFER, "product_group"], ignore_index=True)
    strength = 1 - model.response.diversion if isinstance(model, SplitModel) else 1.0
    usual, seen = None, pd.DataFrame(columns=[*_OFFER, "log_traffic"])
    if model is not None and len(rows) and len(cells := _cells(promotions, weeks, rows, model)):
        strength, usual, seen = _fit(cells, strength)
    found = [_traffic(offer, usual, seen) for offer in promotions.itertuples()]
    return promotions.assign(strength=strength, **pd.DataFrame(found, columns=["traffic", "traffic_source"]))


def _cells(promotions: pd.DataFrame, weeks: pd.DataFrame, rows: pd.DataFrame, model: DemandModel) -> pd.DataFrame:
    """Sales and usual demand, summed over the products of a group that one offer lifted alike in one week."""
    rows = rows.sort_values(["week_number", "stock_id"], ignore_index=True)
    rows["depth"] = rows["depth"].fillna(rows["depth_lag_1"]).fillna(0)
    alone = weeks.drop_duplicates(["product_group", "week_number"], keep=False)
    alone = alone.merge(promotions.drop(columns="product_group"), on=["source_row", *_OFFER])
    offers = rows[["product_group", "week_number"]].merge(alone, how="left")
    shelf = floats(rows["depth"])
    paid = checkout_depth(shelf, np.nan_to_num(floats(offers["depth"])), offers["on_markdowns"].to_numpy())
    at_shelf, at_paid = model.demand(rows, np.column_stack([shelf, paid])).T + TINY
    usual = model.forecast(rows, np.arange(len(rows)), rows[PRICE_COLUMNS]).mean
    log_lift = np.log(at_paid / at_shelf)
    offers = offers.assign(usual=usual, units=rows["promoted_units"], band=log_lift.round(1), lift=usual * log_lift)
    offers = offers[~(floats(rows["stock_limit"]) < STOCK_MARGIN * usual * np.exp(log_lift))]
    sums = {"usual": "sum", "units": "sum", "lift": "sum", "share_of_week": "first", "traffic": "first"}
    cells = offers.groupby([*_OFFER, "week_number", "product_group", "band"], as_index=False).agg(sums)
    return cells.assign(lift=cells["lift"] / cells["usual"])[cells["usual"] > 0]


def _fit(cells: pd.DataFrame, expected_strength: float) -> tuple[float, float, pd.DataFrame]:
    """The strength, the log of an offer's usual traffic, and that of each past one."""
    offer, week = cells.groupby(_OFFER).ngroup().to_numpy(), pd.factorize(cells["week_number"])[0]
    usual, units, lift, share, given = floats(cells[["usual", "units", "lift", "share_of_week", "traffic"]]).T
    count = offer.max() + 1

    def misfit(unknowns: Floats) -> Floats:
        strength, typical, own, luck = unknowns[0], unknowns[1], unknowns[2 : 2 + count], unknowns[2 + count :]
        gain = np.where(np.isnan(given), np.exp(own[offer]), given) * np.exp(strength * lift)
        mean = usual * (1 - share + share * gain) * np.exp(luck[week])
        errors = (units - mean) / np.sqrt(units + 1 + (CELL_SD * np.maximum(units, usual)) ** 2)
        priors = [(strength - expected_strength) / STRENGTH_SD, typical / USUAL_TRAFFIC_SD]
        return np.concatenate([errors, priors, (own - typical) / OWN_TRAFFIC_SD, luck / WEEK_SD])

    fitted = least_squares(misfit, np.append(expected_strength, np.zeros(2 + count + week.max()))).x
    seen = cells.drop_duplicates(_OFFER)
    seen = seen[_OFFER].assign(log_traffic=np.log(floats(seen["traffic"].fillna(pd.Series(np.exp(fitted[2:][offer]))))))
    return max(fitted[0], 0.0), fitted[1], seen


def _traffic(offer: pd.Series, usual: float | None, seen: pd.DataFrame) -> tuple[float, str]:
    """Black Friday is like last year's, and not like a usual offer."""
    if pd.notna(offer.traffic):
        return offer.traffic, "given"
    apart = offer.start_day - floats(seen["start_day"])
    is_named = seen["promotion_id"] == offer.promotion_id
    is_anniversary = (apart > NEAR_DAYS) & ((apart + NEAR_DAYS) % YEAR_DAYS <= 2 * NEAR_DAYS)
    for source, is_like in (
        ("its own sales", is_named & (apart == 0)),
        ("same id", is_named),
        ("same dates", is_anniversary),
    ):
        if is_like.any():
            return float(np.exp(seen.loc[is_like, "log_traffic"].mean())), source
    return (1.0, "assumed") if usual is None else (float(np.exp(usual)), "past offers")

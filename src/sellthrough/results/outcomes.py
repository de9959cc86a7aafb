"""From what products sold to what each drawn unit earned, beside what was known of it before the draw."""

from dataclasses import dataclass, fields

import numpy as np
import pandas as pd

from sellthrough.common.arrays import TINY, Floats, Ints, Mask, floats, sum_by

DAYS_BEFORE = DAYS_LATELY = 28  # as in int_sellthrough__trial_results
# These only scale the units' surprises, so they need not be the shop's own.
ITEM_DISPERSION, CLUSTER_DISPERSION = 0.15, 0.01
LEAST_UNITS = 0.5  # what an item that seems dead may be expected to sell
PAST_LEAN = 0.1  # with no forecast, the weight of the mean product's recent sales beside a product's own
LEAST_STRATUM = 10  # units; smaller groups share one
BY_PRODUCT = PRODUCT, UNMATCHED = "product", "product_unmatched"


@dataclass(frozen=True)
class Outcomes:
    """Tables are by unit, and in money."""

    names: np.ndarray
    side: np.ndarray
    stratum: Ints
    is_provisional: Mask
    earned: Floats
    earned_by_drawn: Floats  # the same without bystanders
    expected: Floats  # on the holdout's side
    expected_by_drawn: Floats
    size: Floats  # its expected takings at full price
    variance: Floats
    covariates: Floats

    def among(self, is_kept: Mask) -> "Outcomes":
        return Outcomes(*(getattr(self, field.name)[is_kept] for field in fields(self)))


def comparable(products: pd.DataFrame) -> pd.DataFrame:
    """Those that have a unit_worth, but not a cluster in which only bystanders do."""
    products = products[products["unit_worth"].notna()]
    return products[products["unit"].isin(products["unit"][~products["is_bystander"].astype(bool)])]


def outcomes_of(products: pd.DataFrame) -> Outcomes:
    """`products` are rows of int_sellthrough__trial_results, of one draw, that are comparable."""

    def column(name: str) -> Floats:
        return floats(products[name])

    unit, names = pd.factorize(products["unit"], sort=True)
    item = pd.factorize(products["item_id"])[0]
    # A unit is on the side, and in the stratum, of its first product.
    order = np.lexsort([column("from_day"), unit])
    first = products.iloc[order[np.searchsorted(unit[order], np.arange(len(names)))]]
    net, worth, kept = column("net_share"), column("unit_worth"), column("kept_share")
    units, takings = _to_exit(products)
    expected = _expected_units(products, item)
    reference_price = floats(products["reference_price"].fillna(products["full_price"]))
    leftovers = np.nan_to_num(column("stock_units")) * worth * column("is_cleared")
    diverted = np.nan_to_num(column("loss_per_unit")) * (units - expected)
    earned = leftovers + kept * (takings * net - units * worth) - diverted
    before = kept * (column("takings_before") * net - column("units_before") * worth)
    reference = leftovers + kept * expected * (reference_price * net - worth)

    def total(values: Floats) -> Floats:
        return sum_by(unit, values, len(names))

    size = expected * column("full_price") * net
    variance = total(size * (column("full_price") * net + ITEM_DISPERSION * np.bincount(item, size)[item]))
    is_by_product = products["holdout_by"].isin(BY_PRODUCT).all()
    drawn_size = total(size * (1 - column("is_bystander")))
    return Outcomes(
        names=names.to_numpy(object),
        side=first["side"].to_numpy(object),
        stratum=_strata(first, is_by_product),
        is_provisional=total(column("is_provisional")) > 0,
        earned=total(earned),
        earned_by_drawn=total(earned * (1 - column("is_bystander"))),
        expected=total(reference),
        expected_by_drawn=total(reference * (1 - column("is_bystander"))),
        size=drawn_size,
        variance=variance + (0 if is_by_product else CLUSTER_DISPERSION * total(size) ** 2),
        covariates=np.column_stack([total(reference), total(before), total(leftovers)]),
    )


def _to_exit(products: pd.DataFrame) -> tuple[Floats, Floats]:
    """Units and takings. What has yet to exit is taken to sell on as it has lately, while its stock lasts."""
    units, takings = floats(products[["units_during", "takings_during"]]).T
    if not products["is_provisional"].any():
        return units, takings
    lately, late_takings, stock, kept = floats(
        products[["units_lately", "takings_lately", "stock_units", "kept_share"]]
    ).T
    first, seen, last = floats(products[["from_day", "seen_to_day", "to_day"]]).T
    to_come = np.maximum(lately, 0) * (last - seen) / np.clip(seen - first + 1, 1, DAYS_LATELY)
    to_come = np.fmin(to_come, np.maximum(stock / kept - units, 0)) * floats(products["is_provisional"])
    return units + to_come, takings + to_come * late_takings / np.maximum(lately, TINY)


def _expected_units(products: pd.DataFrame, item: Ints) -> Floats:
    """By the forecast, or else by the weeks before, leaning on the others' as a forecast would."""
    days = floats(products["to_day"]) - floats(products["from_day"]) + 1
    before, sizes = np.maximum(floats(products["units_before"]), 0), np.bincount(item)[item]
    by_past = (before + PAST_LEAN * before.mean()) * np.maximum(days, 1) / DAYS_BEFORE / (1 + PAST_LEAN)
    by_past = np.fmin(by_past, floats(products["stock_units"].where(products["is_cleared"])))
    forecast = floats(products["reference_units"])
    return np.maximum(np.where(np.isnan(forecast), by_past, forecast), LEAST_UNITS / sizes)


def _strata(units: pd.DataFrame, is_by_product: bool) -> Ints:
    """Each run drew on its own, and products within their group."""
    run = pd.factorize(units["from_day"])[0]
    if not is_by_product:
        return run
    group = pd.factorize(run * len(units) + pd.factorize(units["product_group"])[0])[0]
    is_large = np.bincount(group)[group] >= LEAST_STRATUM
    return pd.factorize(np.where(is_large, group, -1 - run))[0]

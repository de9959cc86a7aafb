"""The backtest's estimate, by product, group and department."""

import logging
import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from sellthrough.backtest.doubt import drawn_gains
from sellthrough.backtest.judge import Judge
from sellthrough.backtest.words import MOST_MULTIPLE, sentences
from sellthrough.common.arrays import Floats, Mask, floats, sum_by
from sellthrough.demand.fitting.training import fit_default
from sellthrough.demand.response.curve import SEGMENTS, STEP
from sellthrough.demand.response.effects import MARKED_DOWN
from sellthrough.settings.variables import Settings

GAIN_TYPES = {
    **dict.fromkeys(("level", "stock_id", "department", "product_group", "kind", "stock_source", "message"), "string"),
    "made_from": "string",  # backtest_from and the data_version
    **dict.fromkeys(("actual_cash", "gain", "gain_low", "gain_high", "untried_gain", "break_even_response"), "double"),
    "count_products": "integer",
}
INTERVAL = (0.025, 0.975)
LEAST_CHANGE = 0.02  # of the full price: less is the noise of a mean price
LEAST_MARKDOWN = 0.075  # a week's mean price that is nearer the full one shows only coupons
TRIED_WEEKS = 10  # of a group's products, within five points of a depth
MULTIPLES = np.linspace(0, MOST_MULTIPLE, 61)
_LEVELS = {"total": [], "department": ["department"], "group": ["product_group"]}
log = logging.getLogger(__name__)


def summarise(
    settings: Settings,
    paths: pd.DataFrame,
    weeks: pd.DataFrame,
    products: pd.DataFrame,
    features: pd.DataFrame,
    group_totals: pd.DataFrame,
) -> pd.DataFrame:
    note, paths = " ".join(paths["note"].dropna()), paths.dropna(subset="stock_id")
    if paths.empty:
        log.warning(message := f"There is no backtest. {note}")
        return pd.DataFrame({"level": ["total"], "count_products": 0, "message": message})
    products = products.sort_values("stock_id", ignore_index=True)
    weeks = _with_our_prices(weeks, paths, products)
    # A fit drops the first week that it is given.
    rows = features[features["week_number"] >= weeks["week_number"].min() - 1].drop(columns="definition")
    rows = rows.sort_values(["week_number", "stock_id"], ignore_index=True)
    model = fit_default(rows, settings)
    judge = Judge(products, weeks, model)
    drawn = np.array(list(drawn_gains(judge, settings.random_seed)), dtype=float).T
    first_weeks = weeks[weeks["is_replayed"]].drop_duplicates("stock_id").set_index("stock_id")
    products = products.assign(
        actual_cash=judge.actual_cash,
        gain=drawn.mean(axis=1),
        untried_gain=drawn.mean(axis=1) * _is_untried(judge, products, group_totals),
        kind=_kinds(judge),
        to_come=judge.outcome(judge.likeliest).to_come,
        prior_share=model.grounds(products).prior_share,
        count_products=judge.is_replayed.any(axis=1).astype(int),
        stock_source=products["stock_id"].map(first_weeks["stock_source"]),
    )
    total, *parts = _totals(products, drawn)
    total["break_even_response"] = _break_even(judge, total["gain"].iloc[0])
    said = [*sentences(total.iloc[0], products, weeks, settings.currency), note]
    total["message"] = "\n".join(said).strip()
    log.warning(total["message"].iloc[0])
    return pd.concat([total, *parts, products[products["kind"].notna()].assign(level="product")])


def _with_our_prices(weeks: pd.DataFrame, paths: pd.DataFrame, products: pd.DataFrame) -> pd.DataFrame:
    """Up to each product's exit, which may be the event's. Where the shelf price is not known, what coupons usually
    take off is no markdown.
    """
    depth, is_price_paid = (1 - weeks["actual_price"] / weeks["full_price"]).clip(lower=0), ~weeks["has_shelf_price"]
    units = weeks["units"] * (depth < LEAST_MARKDOWN) * is_price_paid
    coupons = round(math.fsum(units * depth) / max(units.sum(), 1), 3) * is_price_paid
    highest = weeks[["actual_price", "full_price"]].max(axis=1)
    weeks = weeks.assign(actual_price=np.minimum(weeks["actual_price"] / (1 - coupons), highest))
    ours = paths[["stock_id", "week_number", "price"]].astype({"week_number": int})
    weeks = weeks.merge(ours, how="left").merge(products[["stock_id", "exit_day"]])
    weeks = weeks[~(weeks["first_day"] > weeks["exit_day"])].sort_values(["stock_id", "week_number"])
    return weeks.assign(is_replayed=weeks["price"].notna(), price=weeks["price"].fillna(weeks["actual_price"]))


def _totals(products: pd.DataFrame, drawn: Floats) -> Iterator[pd.DataFrame]:
    for level, keys in _LEVELS.items():
        parts = products.assign(level=level).groupby(["level", *keys], dropna=False)
        rows = parts[["actual_cash", "gain", "untried_gain", "count_products"]].sum()
        rows["stock_source"] = parts["stock_source"].agg(lambda sources: sources.mode().min())
        rows[["gain_low", "gain_high"]] = np.quantile(
            sum_by(parts.ngroup().to_numpy(), drawn, len(rows)), INTERVAL, axis=1
        ).T
        yield rows[(rows["count_products"] > 0) | (rows["gain"] != 0)].reset_index()


def _kinds(judge: Judge) -> np.ndarray:
    """By product, how our path differs from the shop's."""
    shop, ours = (side.shelf * judge.is_replayed for side in (judge.shop, judge.ours))
    count_weeks = judge.is_replayed.sum(axis=1)
    kinds = {
        None: count_weeks == 0,
        "same": np.abs(ours - shop).max(axis=1) <= LEAST_CHANGE,
        "less": ours.sum(axis=1) < shop.sum(axis=1),
        "sooner": ours.max(axis=1) <= shop.max(axis=1) + LEAST_CHANGE,
    }
    return np.select(list(kinds.values()), np.array(list(kinds), dtype=object), "deeper")


def _is_untried(judge: Judge, products: pd.DataFrame, group_totals: pd.DataFrame) -> Mask:
    """By product, whether we cut it to a depth that its group has had for too few weeks of the whole history."""
    counts = group_totals.pivot_table("count_rows", "depth_step", "product_group", aggfunc="sum")
    near = counts.reindex(range(SEGMENTS + 1)).rolling(3, min_periods=1, center=True).sum()
    is_tried = floats(near.reindex(columns=products["product_group"])).T >= TRIED_WEEKS
    depth = judge.ours.shelf
    is_ours = judge.is_replayed & (depth >= MARKED_DOWN) & (np.abs(depth - judge.shop.shelf) > LEAST_CHANGE)
    return np.sum(is_ours & ~np.take_along_axis(is_tried, np.round(depth / STEP).astype(int), axis=1), axis=1) > 0


def _break_even(judge: Judge, estimate: float) -> float:
    """The multiple of the log lifts, of those nearest to 1, that takes the whole estimate away."""

    def gain_at(multiple: float) -> float:
        return judge.outcome(judge.likeliest._replace(own=multiple * judge.likeliest.own)).gain.sum()

    if estimate <= 0:
        return np.nan
    nothing = gain_at(1) - estimate  # the draws are warier than the likeliest response
    in_turn = MULTIPLES[np.argsort(np.abs(MULTIPLES - 1), kind="stable")]
    return next((multiple for multiple in in_turn if gain_at(multiple) <= nothing), np.nan)

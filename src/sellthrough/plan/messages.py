"""What a merchandiser should know of each event's plan, from the row of int_sellthrough__event_figures."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

MESSAGE_TYPES = {"event_id": "string", "message": "string"}
MOSTLY_ASSUMED = 0.5


def event_messages(figures: pd.DataFrame) -> pd.DataFrame:
    messages = [
        (event.event_id, " ".join(sentence for part in _PARTS for sentence in part(event) if sentence))
        for event in figures.astype(object).where(figures.notna(), None).itertuples()
    ]
    return pd.DataFrame(messages, columns=list(MESSAGE_TYPES))


def _of(count: float | None, sentence: str) -> str:
    """Nothing is said of a count of 0."""
    return sentence.format(f"{count:,.0f}") if count else ""


def _decisions(event: Any) -> Iterator[str]:
    yield event.search_message
    yield _of(event.count_held, "Alerts hold {} of the products, which get no new cut: see alerts.")
    if event.count_rejected is not None:
        yield f"The review rejects {event.count_rejected:.0f} price(s) and sets {event.count_typed:.0f}."
    yield _of(event.count_moved, "{} other price(s) now differ from the reviewed workbook, so look at the new one.")


def _left_out(event: Any) -> Iterator[str]:
    if event.status == "unreachable":
        yield _of(event.exited_value, "Stock worth {} exits before the event (see exit_date).")
    if event.status != "on_target":
        return
    if not event.count_on_sale:
        yield "No product goes on sale now: left_out_products says why."
    yield _of(event.count_waiting, "{} product(s) wait for a later cut: see markdown_path.")
    yield _of(
        event.zero_seller_value,
        "Stock worth {} has no recent sales, so Ithax leaves it out. Put it in inclusions, or leave a target empty.",
    )
    yield _of(
        event.no_exit_date_value,
        "Stock worth {} has no exit_date, so it is not cleared. An exit_date in events would bring it in.",
    )
    yield _of(event.out_of_scope_value, "Stock worth {} is outside the scope.")
    yield _of(event.excluded_value, "Stock worth {} is excluded.")
    yield _of(event.replenished_value, "Stock worth {} is of replenished lines, which are not cleared.")
    yield _of(
        event.too_new_value,
        "Stock worth {} is too new to judge, and waits. min_weeks_on_sale: 0 would bring it in now.",
    )
    units, ithax_units = event.slowest_units, event.slowest_ithax_units
    if (
        not event.is_open
        and units is not None
        and event.slowest_depth_lost > 0.005
        and round(units) < round(0.98 * ithax_units)
    ):
        yield (
            f"The slowest fifth of the products is cleared less than Ithax would clear it: about {units:,.0f} units "
            f"over the event, against {ithax_units:,.0f}. max_move limits that."
        )


def _season(event: Any) -> Iterator[str]:
    if event.status != "on_target" or event.objective != "recovery":
        return
    if event.is_over:
        yield "The event's exit_date has passed, so only products with a later one of their own are still planned."
    yield _of(
        event.count_unapplied, "{} of the total_sell_through targets are not applied: no product has a path there."
    )
    if event.count_taken:
        yield (
            f"Another published event has {event.count_taken:,.0f} of the products, worth {event.taken_value:,.0f}, so "
            "they get no cut from this one now."
        )
        yield _of(event.count_lent, "The outlook still counts the {} that will come back.")
    yield _of(
        event.units_due_to_sold_out, "Sold-out products have {} units on order, and are planned once those arrive."
    )
    yield _of(
        event.count_assumed_promotions,
        "No past promotion shows how many visitors one brings, so none are expected. If you know, give its traffic.",
    )
    if event.count_goals:
        cost = max(event.sell_through_cost or 0, 0)
        yield f"total_sell_through costs about {cost:,.0f} of the season's cash: see sell_through_targets."
        yield _of(event.count_out_of_reach, "Of those targets, {} cannot be met, and the plan comes as near as it can.")


def _model(event: Any) -> Iterator[str]:
    if event.count_on_sale is None:  # no product was priced
        return
    if event.may_assume and (event.prior_share or 0) >= MOSTLY_ASSUMED:
        extra = 0.8 ** -float(event.assumed_elasticity) - 1
        yield (
            f"This plan rests on an assumption: that 20% off sells {extra:.0%} more. "
            f"The shop's own changes of price have replaced {1 - event.prior_share:.0%} of it so far. "
            "A cut may come early, at random, so that next week's plan can learn from it. See price_response."
        )
    yield event.model_note
    yield _of(event.count_without_cost, "The demand model lacks a unit_cost for {} of the products.")
    yield _of(event.count_without_exit, "Recovery lacks an exit_date for {} of the products.")
    if event.objective == "recovery" and (event.return_rate or 0) >= 0.005:
        yield f"The plan expects {event.return_rate:.0%} of the units sold to come back: see stock_position."
    if event.has_no_feasible_depth:
        yield "No depth has been forecast often and well enough to act on: see feasible_region."
    if event.is_optimized is False:
        yield "The plain cover rule sets all prices." if event.method == "cover_rule" else "All prices are Ithax's."
    if event.markdown_budget is not None and not event.has_forecasts:
        yield "markdown_budget is checked at the recent rate of sale, so the lift from the sale is not in it."


def _prices(event: Any) -> Iterator[str]:
    yield _of(event.count_breaking_rules, "{} overridden price(s) break a rule: see their reasons.")
    yield _of(event.count_rises, "{} price(s) are a price rise from the eve of the event, though below the full price.")
    yield _of(event.count_below_cost, "{} price(s) are below cost. Set min_margin to prevent this.")
    yield _of(event.count_unknown, "{} product(s) have no sale on record. If they are new, give them a launch_date.")
    yield _of(
        event.count_unusable,
        "{} product(s) are left out, as their rows of the catalogue cannot be used: see input_problems.",
    )
    yield event.host_warning


def _shopify(event: Any) -> Iterator[str]:
    if event.lacks_shopify_import:
        yield "Shopify has one price for all locations, so there is no import for it: use the price lists."
    yield _of(
        event.count_by_hand,
        "The Shopify import leaves out {} of the products: price those in shopify_by_hand.csv by hand.",
    )
    yield _of(
        event.count_in_fixed_markets,
        "{} of the products have a fixed price in a Shopify market, which will hide the sale there.",
    )


_PARTS = (_decisions, _left_out, _season, _model, _prices, _shopify)

"""What a merchandiser should know of each event's plan, from the row of int_sellthrough__event_figures."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from sellthrough.common.counting import Count, money, styles_and_sizes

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
    return sentence.format(Count(round(count))) if count else ""


def _stock(event: Any, name: str, sentence: str) -> str:
    value = getattr(event, f"{name}_value")
    return sentence.format(money(value, event.currency)) if value else ""


def _about(event: Any, name: str, sentence: str) -> str:
    """The sentence has their number as {what}, and may take its verb from {0:is|are}."""
    styles, sizes = getattr(event, f"styles_{name}"), getattr(event, f"sizes_{name}")
    if not styles:
        return ""
    return sentence.format(Count(styles), what=styles_and_sizes(styles, sizes, event.has_styles))


def _decisions(event: Any) -> Iterator[str]:
    yield event.search_message
    yield _about(event, "held", "Alerts hold {what}, which {0:gets|get} no new cut.")
    if event.count_rejected is not None:
        yield f"The review rejects {Count(event.count_rejected):# price|# prices} and sets {event.count_typed:.0f}."
    yield _of(
        event.count_moved,
        "{:# other price now differs|# other prices now differ} from the reviewed workbook, so look at the new one.",
    )
    yield _about(event, "reviewed_earlier", "Earlier reviews still hold {what}.")
    yield _about(
        event, "set_aside", "The typed price of {what} is set aside, as something has changed since the review."
    )


def _left_out(event: Any) -> Iterator[str]:
    if event.status == "unreachable":
        yield _stock(event, "exited", "Stock worth {} exits before the event. Check its exit_date.")
    if event.status != "on_target":
        return
    if not event.styles_on_sale and not event.is_over:
        yield "Nothing goes on sale now."
    yield _about(event, "waiting", "{what} {0:waits|wait} for a later cut.")
    yield _stock(
        event,
        "zero_seller",
        "Stock worth {} has no recent sales, so it is left out. Put it in inclusions, or leave a target empty.",
    )
    yield _stock(
        event,
        "no_exit_date",
        "Stock worth {} has no exit date, so it is not cleared. Give the event an exit_date to bring it in.",
    )
    yield _stock(event, "out_of_scope", "Stock worth {} is outside the scope.")
    yield _stock(event, "excluded", "Stock worth {} is excluded.")
    yield _stock(event, "replenished", "Stock worth {} is of replenished lines, which are not cleared.")
    yield _stock(
        event,
        "too_new",
        "Stock worth {} is too new to judge, and waits. Set min_weeks_on_sale to 0 to bring it in now.",
    )
    units, ithax_units = event.slowest_units, event.slowest_ithax_units
    if (
        not event.is_open
        and units is not None
        and event.slowest_depth_lost > 0.005
        and round(units) < round(0.98 * ithax_units)
    ):
        yield (
            f"The slowest fifth of the products sells about {units:,.0f} units over the event, against "
            f"{ithax_units:,.0f} if they were priced by cover alone. Set max_move to limit that."
        )


def _season(event: Any) -> Iterator[str]:
    if event.status != "on_target" or event.objective != "recovery":
        return
    if event.is_over:
        yield "The event's exit date has passed, so only products with a later one of their own are still planned."
    yield _of(
        event.count_unapplied,
        "{:# sell-through target is|# sell-through targets are} not applied, as no product is planned there.",
    )
    if event.styles_taken:
        worth = f"worth {money(event.taken_value, event.currency)}"
        yield _about(event, "taken", f"Another published event has {{what}}, {worth}, so this one does not cut there.")
        yield _about(event, "lent", "The outlook still counts the {what} that will come back.")
    yield _of(
        event.units_due_to_sold_out,
        "Sold-out products have {:# unit|# units} on order, and are planned once their stock arrives.",
    )
    yield _of(
        event.count_assumed_promotions,
        "No past promotion shows how many visitors one brings, so none are expected. If you know, give its traffic.",
    )
    if event.count_goals:
        cost = money(max(event.sell_through_cost or 0, 0), event.currency)
        yield f"Aiming for the sell-through costs about {cost} of the season's cash."
        yield _of(event.count_out_of_reach, "Of its targets, {} cannot be met, and the plan comes as near as it can.")


def _model(event: Any) -> Iterator[str]:
    if event.has_forecasts is None:  # no product was priced
        return
    if event.may_assume and (event.prior_share or 0) >= MOSTLY_ASSUMED:
        extra = 0.8 ** -float(event.assumed_elasticity) - 1
        yield (
            f"This plan rests on an assumption: that 20% off sells {extra:.0%} more. "
            f"The shop's own changes of price have replaced {1 - event.prior_share:.0%} of it so far. "
            "A cut may come early, at random, so that next week's plan can learn from it."
        )
    yield event.model_note
    yield _about(event, "without_cost", "{what} {0:lacks|lack} a unit_cost.")
    yield _about(event, "without_exit", "{what} {0:lacks|lack} an exit_date.")
    if event.objective == "recovery" and (event.return_rate or 0) >= 0.005:
        yield f"The plan expects {event.return_rate:.0%} of the units sold to come back."
    if event.has_no_feasible_depth:
        yield "No discount has been forecast often and well enough to act on."
    if event.is_optimized is False:
        yield "All prices are set by cover alone: the longer the stock would last, the deeper the cut."
    if event.markdown_budget is not None and not event.has_forecasts:
        yield "The markdown budget is checked at the recent rate of sale, so the lift from the sale is not in it."


def _prices(event: Any) -> Iterator[str]:
    yield _about(event, "breaking_rules", "{what} {0:has|have} a price that was set by hand and breaks a rule.")
    yield _about(event, "rises", "{what} {0:has|have} a price rise from the eve of the event, though below full price.")
    yield _about(event, "below_cost", "{what} {0:is|are} priced below cost. Set min_margin to prevent this.")
    yield _about(event, "unknown", "{what} {0:has|have} no sale on record. Give any that is new a launch_date.")
    yield _of(
        event.count_unusable,
        "{:# product is|# products are} left out for faults in the catalogue. The input warnings name the rows.",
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
        "{:# product has|# products have} a fixed price in a Shopify market, which will hide the sale there.",
    )


_PARTS = (_decisions, _left_out, _season, _model, _prices, _shopify)

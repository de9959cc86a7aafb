"""The input tables. A column that is listed here is recognised, typed, checked and put in the templates."""

from dataclasses import replace
from typing import NamedTuple

from sellthrough.common.columns import BELOW_ONE, DEPTH, NOT_NEGATIVE, POSITIVE, SHARE, Column, between, one_of, whole
from sellthrough.rules.definitions import RULES

REQUIRED_TABLES = ("products", "sales", "events")
# A file of this name may well be something else, such as the workbook that a build exports. Its headers decide.
LOOSELY_NAMED_TABLES = ("prices", "locations", "receipts", "promotions", "scope")
REVIEWS = "price_reviews"  # no file has this name: it is read from exported workbooks that have come back
# A replan does not read these again.
HISTORY_TABLES = ("products", "sales", "prices", "locations", "receipts", "promotions")
TARGETS = ("stock_value_target", "stock_depth_target")
TABLES_WITH_ATTRIBUTES = ("products", "sales")
WEEK_ENDING = "week_ending"  # what column_names may call a `week` of sales that is dated by its last day
ATTRIBUTE_PREFIX, PLANNED_PREFIX = "attr_", "attr__"  # the second for columns known in advance

_PRODUCT = Column(
    "product_id",
    "text",
    synonyms="sku, variant sku, product sku, sku id, product code, item id, item code, stock code, article id, "
    "article number, item number, item no, product number, article, id, product, item",
    last_resorts="item sku, variant id, row labels",
)
_GROUP = Column("product_group", "text", synonyms="category, product category, group, product type, department, type")
_DEPARTMENT = Column("department", "text")  # in a catalogue that has no other group, it is read as the group
_ATTRIBUTE, _VALUE = Column("attribute", "text"), Column("value", "text")
_EVENT = Column("event_id", "text", synonyms="event, event name")
_DEPTH = Column("depth", "share", valid=DEPTH, synonyms="discount, markdown")
_VALUE_TARGET = Column(
    "stock_value_target", "amount", valid=POSITIVE, synonyms="stock value, value target, target value"
)
_DEPTH_TARGET = Column("stock_depth_target", "share", valid=DEPTH, synonyms="stock depth, depth target, target depth")
_SELL_THROUGH = Column("total_sell_through", "share", valid=SHARE)
_FULL_PRICE_NAMES = "list price, regular price, original price, base price, retail price, rrp, msrp"
_LOCATION_NAMES = ", ".join(
    f"{place} {kind}"
    for place in ("location", "store", "shop", "branch", "site", "market")
    for kind in ("id", "code", "number", "no", "", "name")
)
_LOCATION = Column("location_id", "text", synonyms=_LOCATION_NAMES, is_loosely_named=True)
_ZONE = Column("price_zone", "text", synonyms="zone, pricing zone")
_CURRENCY = Column("currency", "text", synonyms="currency code")
_RULE_COLUMNS = {rule.name: Column(rule.name, rule.kind, valid=rule.valid) for rule in RULES}


def _required(column: Column, may_be_empty: bool = False) -> Column:
    return replace(column, is_required=True, may_be_empty=may_be_empty)


def _passing(name: str, kind: str = "number", synonyms: str = "") -> Column:
    return Column(name, kind, synonyms=synonyms, is_loosely_named=True, is_passing=True)


TABLES: dict[str, tuple[Column, ...]] = {
    "products": (
        _required(_PRODUCT),
        _required(Column("full_price", "number", valid=POSITIVE, synonyms=f"{_FULL_PRICE_NAMES}, price, unit price")),
        _required(
            Column(
                "stock_units",
                "number",
                synonyms="stock, stock on hand, on hand, inventory, inventory quantity, inventory qty, stock qty, "
                "stock quantity, stock level, units in stock, qty on hand, quantity on hand, soh, qty, quantity, units",
            )
        ),
        _GROUP,
        _DEPARTMENT,
        Column(
            "unit_cost",
            "number",
            valid=NOT_NEGATIVE,
            synonyms="cost, cost price, cost per item, cost per unit, item cost, cogs",
        ),
        Column("current_price", "number", valid=POSITIVE),
        Column("sale_price", "number", synonyms="special price", last_resorts="discounted price, offer price"),
        Column(
            "sale_start_date",
            "date",
            synonyms="date sale price starts, special price from date",
            last_resorts="special from date",
        ),
        Column(
            "sale_end_date",
            "date",
            synonyms="date sale price ends, special price to date",
            last_resorts="special to date",
        ),
        Column("product_name", "text", synonyms="name, title, product title, item name, description, product"),
        Column("style_id", "text", synonyms="style, style code, style number, parent sku, parent id"),
        Column("substitute_set", "text"),
        Column("launch_date", "date"),
        Column("exit_date", "date"),
        Column("is_replenished", "flag"),
        Column("salvage_value", "number"),
        Column("return_rate", "share", valid=BELOW_ONE),
        _LOCATION,
        _CURRENCY,  # only checked against that of `locations`
        Column("was_price", "number", is_passing=True),
        Column("discount_share", "share", is_passing=True),
        Column("unit_discount", "number", is_passing=True),
    ),
    # Empty cells in sales are judged in SQL, where the timeline is known.
    "sales": (
        _required(_PRODUCT, may_be_empty=True),
        _required(
            Column(
                "week",
                "date",
                synonyms="date, day, week start, week starting, week commencing, order date, sale date, sales date, "
                "invoice date, transaction date, created at, timestamp, datetime",
                last_resorts="week start date, week beginning, week of, w/c, week ending, week end, week end date, "
                "week ending date, week ended, w/e, w/e date, purchase date, date created, year week, iso week, "
                "calendar week, fiscal week, week number, week no, wk, period start, period end, period ending, "
                "period, month, year month",
            ),
            may_be_empty=True,
        ),
        _required(
            Column(
                "units_sold",
                "number",
                synonyms="qty, quantity, units, qty sold, quantity sold, sold, sales units, unit sales, sales qty",
                last_resorts="items sold, net items sold, net quantity, net qty, net units, qty ordered, "
                "quantity ordered, quantity purchased, item quantity, sum of qty, sum of quantity, sum of units",
            ),
            may_be_empty=True,
        ),
        Column(
            "selling_price",
            "number",
            synonyms="price, unit price, sale price, sales price, price paid, paid price, net price, average price",
            last_resorts="item price, price each, price per unit, unit selling price, avg price, actual price",
        ),
        Column("full_price", "number", synonyms=_FULL_PRICE_NAMES),
        Column("opening_stock", "number"),
        Column("shelf_price", "number"),
        Column("returned_units", "number"),
        _LOCATION,
        _passing(
            "revenue",
            synonyms="net sales, net revenue, net amount, net total, net value, line total, line amount, item total, "
            "row total, extended price, sales amount, sales value, total price, total sales, total revenue, turnover, "
            "spend, amount paid, total paid, umsatz, net, sales, total amount, amount, total, value",
        ),
        _passing(
            "gross_revenue",
            synonyms="gross sales, gross amount, gross total, gross value, gross, line subtotal, subtotal",
        ),
        _passing(
            "discount",
            "amount",
            "discounts, discount amount, discount value, total discount, discount total, item discount, discount pct, "
            "discount percent, discount percentage, discount rate, percent off, disc, markdown, "
            "discount amt, disc amt, disc amount, line discount amount, promo discount, discount given, rabatt",
        ),
        _passing("discount_share", "share"),
        _passing("unit_discount", "amount"),
        _passing("line_discount", "amount"),
        _passing("tax", synonyms="taxes, vat, tax amount, vat amount, line tax, total tax"),
        _passing("status", "text"),
    ),
    "prices": (
        _required(_PRODUCT),
        _required(
            Column(
                "from_date",
                "date",
                synonyms="date, from, date from, valid from, effective from, effective date, start date, start, "
                "change date, date changed, changed at, changed on, day, week, timestamp, datetime",
            )
        ),
        _required(
            Column(
                "price",
                "number",
                valid=POSITIVE,
                synonyms="new price, shelf price, selling price, current price, sale price, sales price, unit price",
            )
        ),
        Column("full_price", "number", valid=POSITIVE, synonyms=_FULL_PRICE_NAMES),
        Column("to_date", "date", synonyms="to, date to, valid to, valid until, effective to, until, end date, end"),
        _LOCATION,
    ),
    "locations": (
        _required(_LOCATION),
        _ZONE,
        Column("stock_pool", "text", synonyms="pool"),
        _CURRENCY,
        Column("exchange_rate", "number", valid=POSITIVE, synonyms="fx rate"),
        replace(_RULE_COLUMNS["tax_rate"], synonyms="vat, vat rate, tax"),
        replace(_RULE_COLUMNS["price_endings"], synonyms="endings"),
    ),
    # A till has receipts too, so a plain "date" is no arrival.
    "receipts": (
        _required(_PRODUCT),
        _required(
            Column(
                "arrival_date",
                "date",
                synonyms="arrival, delivery date, due date, expected date, expected arrival, eta, date received, "
                "received date",
            )
        ),
        _required(Column("units", "number", valid=NOT_NEGATIVE, synonyms="quantity, qty")),
        _LOCATION,
    ),
    "promotions": (
        _required(Column("promotion_id", "text", synonyms="promotion, promotion name")),
        _required(Column("start_date", "date", synonyms="start, starts, from")),
        _required(Column("end_date", "date", synonyms="end, ends, to")),
        _required(replace(_DEPTH, valid=BELOW_ONE)),
        _GROUP,
        Column("on_markdowns", "word", valid=one_of("stacks", "best_price", "excluded")),
        Column("traffic", "number", valid=between(0.2, 20, "1.5 for half as many visitors again")),
    ),
    "events": (
        _required(_EVENT),
        _required(Column("start_date", "date", synonyms="start, starts, date", word="next")),
        _VALUE_TARGET,
        _DEPTH_TARGET,
        Column("weeks", "number", valid=whole(1, 52)),
        Column("holdout_share", "share", valid=SHARE),
        Column("objective", "word", valid=one_of("profit_x_units", "profit", "revenue", "recovery")),
        Column("keep_stock_depth", "flag"),
        Column("is_permanent", "flag"),
        Column("exit_date", "date"),
        Column("salvage_share", "share", valid=BELOW_ONE),
        _SELL_THROUGH,
        *_RULE_COLUMNS.values(),
    ),
    "cover_bands": (
        _required(Column("min_cover", "number", valid=NOT_NEGATIVE)),
        _required(Column("max_cover", "number"), may_be_empty=True),
        _required(replace(_DEPTH, valid=BELOW_ONE)),
        _EVENT,
    ),
    "group_targets": (_required(_EVENT), _DEPARTMENT, _GROUP, _VALUE_TARGET, _DEPTH_TARGET, _SELL_THROUGH, _ZONE),
    "overrides": (
        _EVENT,
        _required(_PRODUCT),
        _required(Column("price", "number", valid=POSITIVE)),
        Column("note", "text"),
        _ZONE,
        _LOCATION,
    ),
    "inclusions": (_required(_EVENT), _required(_PRODUCT), _DEPTH, _ZONE, _LOCATION),
    "exclusions": (_EVENT, _PRODUCT, _GROUP, _ZONE, _LOCATION, _ATTRIBUTE, _VALUE),
    "scope": (_required(_EVENT), _required(_ATTRIBUTE), _required(_VALUE)),
    REVIEWS: (
        _EVENT,
        _PRODUCT,
        Column("reject", "flag"),
        Column("new_price", "number", valid=POSITIVE),
        Column("planned_price", "number"),
        Column("until", "date"),
        Column("plan_stamp", "text"),
        Column("run_date", "date"),  # the start of the run that is reviewed
        Column("file_name", "text"),
        _LOCATION,
    ),
}
LEVER_TABLES = tuple(name for name in TABLES if name not in HISTORY_TABLES)  # the events, and all that steers them


class Key(NamedTuple):
    """The columns that no two rows of an input may share. A repeat is reported under the first."""

    columns: list[str]
    remedy: str


KEYS = {
    "products": Key(["product_id", "location_id"], "Keep one row per product and any location, with all its stock."),
    "locations": Key(["location_id"], "Keep one."),
    "events": Key(["event_id"], "Give each event its own id."),
    "group_targets": Key(["product_group", "department", "price_zone", "event_id"], "Keep one for each event."),
    "inclusions": Key(["product_id", "price_zone", "location_id", "event_id"], "Keep one for each event."),
}
# The input that must know an id which a lever names.
OWNERS = {
    "event_id": "events",
    **dict.fromkeys(("product_id", "product_group", "department", "location_id"), "products"),
    "price_zone": "locations",
}

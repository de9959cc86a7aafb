"""The input tables: their columns, and what a valid cell is."""

from dataclasses import dataclass

SQL_TYPES = {
    "text": "string",
    "word": "string",  # one of a few fixed words
    "number": "double",
    "share": "double",  # 0.35 or 35%
    "amount": "double",  # money, or a percentage: <name>_is_share says which
    "endings": "string",  # numbers to four places between spaces; an empty text for none
    "date": "date",
    "flag": "boolean",
}
OBJECTIVES = ("profit_x_units", "profit", "revenue", "recovery")
PRIOR_PRICE_RULES = ("eu", "eu_progressive", "none")


@dataclass(frozen=True)
class Rule:
    """A condition on a cell, as SQL with `{0}` for the cell, and the same in words."""

    sql: str
    words: str


@dataclass(frozen=True)
class Column:
    name: str
    kind: str
    is_required: bool = False
    may_be_empty: bool = False  # for a required column
    rule: Rule | None = None


def one_of(*words: str) -> Rule:
    return Rule(f"{{0}} in {words}", "one of " + ", ".join(words))


def whole(low: int, high: int) -> Rule:
    return Rule(f"{{0}} between {low} and {high} and {{0}} = floor({{0}})", f"a whole number from {low} to {high}")


POSITIVE = Rule("{0} > 0", "above 0")
NOT_NEGATIVE = Rule("{0} >= 0", "0 or more")
SHARE = Rule("{0} between 0 and 1", "from 0 to 1, or from 0% to 100%")
DEPTH = Rule("{0} > 0 and {0} < 1", "above 0 and below 1, such as 0.35 or 35%")
BELOW_ONE = Rule("{0} >= 0 and {0} < 1", "at least 0 and below 1, such as 0.35 or 35%")

_PRODUCT = Column("product_id", "text", True)
_EVENT = Column("event_id", "text", True)
_ANY_EVENT = Column("event_id", "text")

TABLES: dict[str, tuple[Column, ...]] = {
    "products": (
        _PRODUCT,
        Column("full_price", "number", True, rule=POSITIVE),
        Column("stock_units", "number", True),
        Column("product_group", "text"),
        Column("unit_cost", "number", rule=NOT_NEGATIVE),
        Column("current_price", "number", rule=POSITIVE),
        Column("sale_price", "number"),
        Column("sale_start_date", "date"),
        Column("sale_end_date", "date"),
        Column("product_name", "text"),
        Column("style_id", "text"),
        Column("launch_date", "date"),
        Column("exit_date", "date"),
        Column("salvage_value", "number"),
        Column("return_rate", "share", rule=BELOW_ONE),
    ),
    # Empty cells in sales are judged in SQL, where the calendar is known.
    "sales": (
        Column("product_id", "text", True, may_be_empty=True),
        Column("week", "date", True, may_be_empty=True),
        Column("units_sold", "number", True, may_be_empty=True),
        Column("selling_price", "number"),
        Column("full_price", "number"),
        Column("opening_stock", "number"),
        Column("shelf_price", "number"),
    ),
    "events": (
        _EVENT,
        Column("start_date", "date", True),
        Column("stock_value_target", "amount", True, rule=POSITIVE),
        Column("stock_depth_target", "share", True, rule=DEPTH),
        Column("weeks", "number", rule=whole(1, 52)),
        Column("holdout_share", "share", rule=SHARE),
        Column("objective", "word", rule=one_of(*OBJECTIVES)),
        Column("keep_stock_depth", "flag"),
        Column("is_permanent", "flag"),
        Column("min_margin", "share", rule=Rule("{0} between -1 and 0.99", "from -1 to 0.99, such as 0.1 or 10%")),
        Column("tax_rate", "share", rule=BELOW_ONE),
        Column("price_endings", "endings"),
        Column("no_price_rises", "flag"),
        Column("max_depth_step", "share", rule=SHARE),
        Column("min_weeks_between_changes", "number", rule=whole(0, 26)),
        Column("min_weeks_on_sale", "number", rule=whole(0, 520)),
        Column("min_stock_units", "number", rule=NOT_NEGATIVE),
        Column("markdown_budget", "number", rule=POSITIVE),
        Column("prior_price_rule", "word", rule=one_of(*PRIOR_PRICE_RULES)),
        Column("exploration_share", "share", rule=Rule("{0} between 0 and 0.5", "from 0 to 0.5")),
        Column("manual_share", "share", rule=Rule("{0} between 0 and 0.9", "from 0 to 0.9")),
        Column("sell_through_target", "share", rule=SHARE),
    ),
    "cover_bands": (
        Column("min_cover", "number", True, rule=NOT_NEGATIVE),
        Column("max_cover", "number", True, may_be_empty=True),
        Column("depth", "share", True, rule=BELOW_ONE),
        _ANY_EVENT,
    ),
    "group_targets": (
        _EVENT,
        Column("product_group", "text", True),
        Column("stock_value_target", "amount", rule=POSITIVE),
        Column("stock_depth_target", "share", rule=DEPTH),
    ),
    "overrides": (_ANY_EVENT, _PRODUCT, Column("price", "number", True, rule=POSITIVE), Column("note", "text")),
    "inclusions": (_EVENT, _PRODUCT, Column("depth", "share", rule=DEPTH)),
    "exclusions": (_ANY_EVENT, Column("product_id", "text"), Column("product_group", "text")),
}
REQUIRED_TABLES = ("products", "sales", "events")
TABLES_WITH_ATTRIBUTES = ("products", "sales")
ATTRIBUTE_PREFIX, PLANNED_PREFIX = "attr_", "attr__"  # the second for columns known in advance


def sql_types(columns: tuple[Column, ...]) -> dict[str, str]:
    types = {column.name: SQL_TYPES[column.kind] for column in columns}
    return types | {f"{column.name}_is_share": "boolean" for column in columns if column.kind == "amount"}

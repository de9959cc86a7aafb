"""What can hold a price, as a merchandiser would say it. The keys are the names that `held_by` gives."""

RULE_WORDS = {
    "price_endings": "the price endings",
    "price_decimals": "the smallest coin",
    "min_margin": "the lowest margin allowed",
    "promotions": "the lowest margin allowed during a promotion",
    "no_price_rises": "the rule against price rises",
    "max_depth": "the deepest discount allowed",
    "min_depth_step": "the smallest change allowed",
    "max_depth_step": "the largest change allowed",
    "max_move": "the limit on moves away from the discount that cover suggests",
    "min_weeks_between_changes": "the wait between two changes",
    "min_weeks_on_sale": "the wait after a launch",
    "min_stock_units": "the least stock that is worth a cut",
    "markdown_budget": "the markdown budget",
    "stock_depth_target": "the target for the average discount",
    "is_permanent": "the markdown that it already has",
    "exit_date": "its lack of an exit date",
    "exclusions": "its exclusion",
    "review": "the review",
    "alerts": "an alert",
}


def in_words(held_by: str) -> str:
    """From names that are joined by commas."""
    *others, last = (RULE_WORDS[name] for name in held_by.split(", "))
    return f"{', '.join(others)} and {last}" if others else last

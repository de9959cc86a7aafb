"""For the tests of the input `prices`. Day 0 is Monday 1 January 2024."""

import pandas as pd


def day(number):
    return str((pd.Timestamp("2024-01-01") + pd.Timedelta(days=number)).date())


def record(corner, *changes, product="p00"):
    """Each change is a day and a price, and perhaps a full price."""
    rows = [(product, day(number), *prices, None)[:4] for number, *prices in changes]
    corner.write(prices=pd.DataFrame(rows, columns=["product_id", "from_date", "price", "full_price"]))


def sell(corner, *prices):
    """A week for each price of p00. None is a week in which it sells nothing."""
    for price in prices:
        corner.sell(1, {"p00": price})
    corner.sales = [row for row in corner.sales if row[3] is not None]
    corner.sell(0)


def calendar(corner, product="p00"):
    corner.build()
    return [
        ((pd.Timestamp(start) - pd.Timestamp(day(0))).days, price, source)
        for start, price, _, source in corner.spans(product)
    ]


def seen_by_rules(corner, week, depth=0.5):
    """The current price and the prior price of p00."""
    plan = corner.plan_all_at(depth, "next", week, prior_price_rule="eu")
    return plan.current_price["p00"], plan.prior_price["p00"]


def restored(corner, event_id="next"):
    """The markdown that the restore file gives p00, if any. Under the EU rule it is the regular price."""
    path = f"{event_id}/woocommerce_restore.csv"
    assert event_id in corner.folders()
    rows = corner.file(path) if (corner.folder / "output" / "exports" / path).exists() else []
    full_price = f"{corner.spans('p00')[-1][2]:.2f}"
    return next((row[2] or row[1] for row in rows if row[0] == "p00" and (row[2] or row[1] != full_price)), "")


def run_event(corner, **terms):
    """Everything at 70 from day 14 to day 27."""
    corner.plan_all_at(0.3, "a", 2, weeks=2, **terms)
    corner.publish("a")

"""The season in money, and what changes from one run to the next."""

import pandas as pd
import pytest
from corner import IDS, STOCK

from sellthrough.exports.report.data import gather

EXIT_WEEK = 6


def totals(corner, **part):
    rows = corner.table("season_summary").fillna({"department": "", "product_group": ""})
    for name, value in ({"department": "", "product_group": ""} | part).items():
        rows = rows[rows[name] == value]
    return rows.set_index("scenario")


def changes(corner):
    return corner.table("price_changes").set_index("product_id").sort_index()


def trade(corner, stock, plan, **columns):
    """A week in which each product sells ten at the plan's price."""
    corner.publish("clear")
    corner.sell(1, plan.price.to_dict())
    stock = stock - 10
    corner.catalogue(stock_units=stock.to_numpy(), **columns)
    return stock


def test_the_plan_adds_up_its_paths_by_department_and_group(corner):
    corner.catalogue(department=["men"] * 8 + ["women"] * 12, product_group=["coats", "tops"] * 10, salvage_value=5)
    corner.clear_by(EXIT_WEEK, tax_rate=0.25)
    whole, path = totals(corner), corner.table("markdown_path")
    units, takings = path.expected_units.sum(), (path.expected_units * path.price).sum()
    expected = {
        "units": units,
        "revenue": takings / 1.25,
        "markdown_cost": (100 * units - takings) / 1.25,
        "margin": takings / 1.25 - 30 * units,
        "leftover_units": sum(STOCK) - units,
        "sell_through": units / sum(STOCK),
        "cash": takings / 1.25 + 5 * (sum(STOCK) - units),
    }
    assert whole.loc["plan", list(expected)].to_dict() == pytest.approx(expected)
    assert set(whole.index) == {"plan", "no_further_cut"} and whole.markdown_cost["no_further_cut"] == pytest.approx(0)
    men = [totals(corner, department="men", product_group=group).cash["plan"] for group in ("coats", "tops", "")]
    assert men[0] + men[1] == pytest.approx(men[2]) and men[2] < whole.cash["plan"]
    for name in ("cash", "margin", "markdown_cost", "leftover_units", "sell_through"):
        assert whole.at["plan", f"{name}_low"] < whole.at["plan", name] < whole.at["plan", f"{name}_high"]


def test_a_season_is_set_against_its_first_plan_and_ends_in_an_account(corner):
    stock, takings, plan = pd.Series(STOCK, IDS), 0, corner.clear_by(EXIT_WEEK, salvage_share=0.1)
    first, path = totals(corner).loc["plan"], corner.table("markdown_path")
    for week in range(3, EXIT_WEEK + 1):
        takings += 10 * plan.price.reindex(IDS).fillna(100).sum()
        stock = trade(corner, stock, plan)
        if week == EXIT_WEEK:
            corner.catalogue(stock_units=[0] * 19 + [1])  # written off
            corner.give(accept_alerts="all")
        corner.write(events=pd.read_parquet(corner.folder / "events.parquet").assign(start_date="next"))
        corner.build()
        plan = corner.table("markdown_plan").set_index("product_id")
        now = totals(corner)
        assert (now.units["actual"], now.revenue["actual"]) == pytest.approx((200 * (week - 2), takings))
        assert now.cash["first_plan"] == pytest.approx(first.cash, abs=0.5)
        expected_by_now = path.expected_units[path.week < path.week.min() + pd.Timedelta(weeks=week - 2)].sum()
        assert now.units_so_far["first_plan"] == pytest.approx(expected_by_now, abs=0.5)
        assert (now.units + now.leftover_units).tolist() == pytest.approx([sum(STOCK)] * len(now), abs=0.5)
    assert set(now.index) == {"actual", "first_plan"} and now.is_over.all()
    assert now.cash["actual"] == pytest.approx(takings + 10 * stock.sum())
    assert [row["is_over"] for row in gather(corner.warehouse)["summary"]] == [True] * 4


def test_core_lines_are_no_part_of_the_season_in_any_week(corner):
    core = {"is_replenished": [False] * 15 + [True] * 5}
    corner.catalogue(**core)
    trade(corner, pd.Series(STOCK, IDS), corner.clear_by(EXIT_WEEK, manual_share=0.01), **core)
    corner.clear_by(EXIT_WEEK, 3, manual_share=0.01)
    now = totals(corner)
    assert (now.units + now.leftover_units).max() <= sum(STOCK[:15]) + 0.5


def test_each_change_has_its_kind_and_the_price_that_was_foreseen(corner):
    first, path = corner.clear_by(12), corner.table("markdown_path")
    assert set(changes(corner).change) == {"new_cut"} and changes(corner).foreseen_price.isna().all()
    trade(corner, pd.Series(STOCK, IDS), first)
    ended, raised = first.index[-2:]
    corner.write(overrides=pd.DataFrame({"product_id": [ended, raised], "price": [100, 95]}))
    second, found = corner.clear_by(12, 3), changes(corner)
    before, after = first.price.reindex(found.index).fillna(100), second.price.reindex(found.index).fillna(100)
    assert found.previous_price.equals(before) and found.price.equals(after)
    kinds = pd.Series("deeper_cut", found.index).mask(before == 100, "new_cut").mask(before == after, "unchanged")
    assert found.change.to_dict() == kinds.to_dict() | {ended: "ended", raised: "rise"} and "deeper_cut" in set(kinds)
    foreseen = path[path.week == path.week.min() + pd.Timedelta(weeks=1)].set_index("product_id").price
    assert found.foreseen_price.to_dict() == foreseen[found.index].to_dict()
    assert found.change_value.to_dict() == pytest.approx(((before - after) * found.stock_units).to_dict())


def test_the_cash_at_another_price_is_what_a_plan_from_that_price_makes(corner):
    corner.clear_by(3)
    offered = corner.table("int_sellthrough__choices").query("item_id.str.contains('p19')").set_index("price").cash
    corner.write(overrides=pd.DataFrame({"product_id": ["p19"], "price": [80]}))
    corner.clear_by(3)
    forced = corner.table("markdown_path").query("product_id == 'p19'").expected_cash.sum()
    assert offered[80] == pytest.approx(forced, rel=0.01) and offered.max() > 1.1 * forced


def test_no_point_of_a_clearances_frontier_makes_clearly_more_than_its_free_plan(demo):
    points = demo.table("event_frontier").query("event_id == 'clearance'")
    cash = demo.query("from season_summary where scenario = 'plan' and product_group is null").cash.item()
    assert points.season_cash[points.is_plan].item() == cash
    assert points.season_cash.max() < 1.002 * cash and points.season_cash.min() < 0.995 * cash

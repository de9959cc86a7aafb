"""What a clearance takes and leaves, and the rules on its depths."""

import pandas as pd
import pytest
from corner import IDS, STOCK, monday

from benchmarks.replay import InputError

TAGS = ["Summer, sale"] * 5 + ["summer; Core"] * 5 + ["Summertime"] * 5 + [None] * 5
WOMEN, MEN = IDS[::2], IDS[1::2]
LEVELS = {"Department": ["women", "men"] * 10, "Category": ["tops"] * 10 + ["coats"] * 10}


def rows(*pairs, event_id="clear"):
    return pd.DataFrame([(event_id, *pair) for pair in pairs], columns=["event_id", "attribute", "value"])


def worth(ids):
    return f"Stock worth {100 * sum(STOCK[IDS.index(product)] for product in ids):,}"


@pytest.mark.parametrize(
    ("scope", "taken"),
    [
        ([("tag", "SUMMER")], IDS[:10]),
        ([("tags", "sale"), ("Tags", "summertime")], IDS[:5] + IDS[10:15]),
        ([("tags", "summer"), ("department", "women")], WOMEN[:5]),
        ([("Category", "coats"), ("year", "2024")], IDS[15:]),
    ],
)
def test_values_are_alternatives_and_attributes_must_all_match(corner, scope, taken):
    corner.catalogue(tags=TAGS, year=[2023] * 15 + [2024] * 5, **LEVELS)
    corner.write(scope=rows(*scope))
    assert corner.clear_by(5).index.tolist() == taken
    assert set(corner.left_out.values()) == {"out_of_scope"}
    assert f"{worth(set(IDS) - set(taken))} is outside the scope" in corner.message


def test_a_tag_excludes_and_a_request_by_name_outranks_it(corner):
    corner.catalogue(tags=TAGS)
    corner.write(
        exclusions=rows(("tags", "core"), event_id=None),
        inclusions=pd.DataFrame({"event_id": ["clear"], "product_id": "p05"}),
    )
    corner.clear_by(5)
    assert corner.left_out == dict.fromkeys(IDS[6:10], "excluded")
    assert f"{worth(IDS[6:10])} is excluded" in corner.message


def test_a_style_that_is_partly_out_of_scope_stays_out(corner):
    corner.catalogue(style_id=[f"s{number // 2}" for number in range(20)], shade=["red"] * 3 + ["blue"] * 17)
    corner.write(scope=rows(("shade", "red")))
    assert corner.clear_by(5).index.tolist() == IDS[:2]


def test_a_share_of_the_stock_is_one_of_the_scope(corner):
    corner.catalogue(**LEVELS)
    corner.write(scope=rows(("department", "men"), event_id="sale"))
    plan = corner.plan("sale", 2, "50%", 0.2)
    assert set(plan.index) < set(MEN)
    assert plan.stock_units.sum() == pytest.approx(sum(STOCK[1::2]) / 2, rel=0.05)


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"scope": rows(("season", "SS24"))}, 'scope.parquet, row 1, column attribute, value "season".*vendor'),
        ({"scope": rows(("vendor", "Acne"))}, 'row 1, column value, value "Acne": No product has this vendor'),
        ({"scope": rows(("vendor", "Acme"), event_id="clean")}, "column event_id.*not in events"),
        ({"scope": rows(("vendor", "Acme")).rename(columns={"value": "brand"})}, "The column value is missing"),
        ({"exclusions": rows(("vendor", None))}, "excludes nothing"),
        ({"exclusions": rows(("vendor", "Acme")).assign(product_id="p01")}, "a row of their own"),
    ],
)
def test_a_bad_row_is_named(corner, tables, words):
    corner.write(**tables)
    with pytest.raises(InputError, match=words):
        corner.clear_by(5)


def test_an_exit_of_the_event_clears_no_core_line(corner):
    corner.catalogue(is_replenished=["yes"] * 4 + [None] * 16, exit_date=[monday(5)] + [None] * 19)
    assert "p00" in corner.clear_by(5).index
    assert corner.left_out == dict.fromkeys(IDS[1:4], "replenished")
    assert f"{worth(IDS[1:4])} is of replenished lines" in corner.message


def test_a_new_product_waits_unless_its_exit_is_near(corner):
    corner.catalogue(
        launch_date=[monday(0)] * 19 + ["2023-01-02"], exit_date=[monday(5)] + [None] * 19, stock_units=900
    )
    assert corner.clear_by(14).index.tolist() == ["p00", "p19"]
    assert set(corner.left_out.values()) == {"too_new"} and "1,620,000 is too new to judge" in corner.message
    assert len(corner.clear_by(14, min_weeks_on_sale=0)) == 20


def test_a_department_has_a_target_of_its_own(corner):
    corner.catalogue(**LEVELS)
    targets = pd.DataFrame({"event_id": ["sale"], "department": "men", "stock_value_target": 100_000})
    corner.write(group_targets=targets)
    plan = corner.plan("sale", 2)
    assert 100 * plan.query("department == 'men'").stock_units.sum() == pytest.approx(100_000, rel=0.05)
    summary = corner.table("group_summary").query("department == 'men'")
    assert summary.stock_value.tolist() == [100 * plan.query("department == 'men'").stock_units.sum()]
    corner.write(group_targets=pd.concat([targets, targets.assign(department=None, product_group="tops")]))
    with pytest.raises(InputError, match="falls under this row and row 1"):
        corner.plan("sale", 2)


def test_a_lone_column_named_department_is_still_the_group(corner):
    corner.catalogue(department=LEVELS["Department"])
    corner.write(group_targets=pd.DataFrame({"event_id": ["sale"], "department": "men", "stock_value_target": 1e5}))
    corner.write(scope=rows(("department", "men"), event_id="sale"))
    assert set(corner.plan("sale", 2, 1e5).index) < set(MEN)
    summary = corner.table("group_summary").set_index("product_group")
    assert summary.stock_value["men"] == pytest.approx(summary.stock_value_target["men"], rel=0.05)


def test_no_week_of_a_path_goes_beyond_max_depth(corner):
    corner.clear_by(8)
    assert corner.table("markdown_path").depth.max() > 0.5
    corner.clear_by(8, max_depth="50%")
    assert corner.table("markdown_path").depth.max() == 0.5


def test_a_price_is_not_cut_by_a_trifle(corner):
    corner.catalogue(current_price=71.0)
    assert 70 in corner.plan("sale", 2, "80%", 0.37, min_depth_step=0).price.tolist()
    plan = corner.plan("sale", 2, "50%", 0.4)
    assert len(plan) and plan.price.max() <= 66
    assert set(corner.plan_all_at(0.3, "sale", 2).price) == {70}


def test_next_follows_the_sales_and_a_week_is_published_once(corner):
    def week(**catalogue):
        corner.catalogue(**catalogue)
        corner.write(events=pd.DataFrame({"event_id": ["clear"], "start_date": "Next", "exit_date": "2024-02-04"}))
        corner.build()
        return corner.table("markdown_plan").set_index("product_id").price, corner.publish("clear")

    prices, said = week()
    assert f"Published clear from {monday(2)}" in said
    assert "already published" in week()[1]
    assert "already published" in week(current_price=prices.reindex(IDS).fillna(100).to_numpy())[1]
    corner.sell(1, prices.to_dict())
    assert f"Published clear from {monday(3)}" in week(stock_units=[units - 10 for units in STOCK])[1]
    corner.sell(2, prices.to_dict())
    assert week(stock_units=[units - 30 for units in STOCK])[0].empty and set(corner.left_out.values()) == {"exited"}
    assert len(list(corner.folder.glob("ledger/*.json"))) == 3


@pytest.mark.parametrize(
    "export",
    [
        "Handle,Title,Tags,Option1 Value,Variant SKU,Variant Inventory Qty,Variant Price\n"
        'coat,Coat,"Core, wool",S,p00,300,100\ncoat,,,M,p01,300,100\nhat,Hat,wool,S,p02,300,100\n',
        "ID,Type,SKU,Name,Published,Stock,Regular price,Sale price,Categories,Tags,Parent\n"
        '1,variable,coat,Coat,1,,,,Coats,"Core, wool",\n2,variation,p00,Coat S,1,300,100,,,,coat\n'
        "3,variation,p01,Coat M,1,300,100,,,,coat\n4,simple,p02,Hat,1,300,100,,Hats,wool,\n",
    ],
    ids=["Shopify", "WooCommerce"],
)
def test_a_platform_s_tags_are_attributes(corner, export):
    (corner.folder / "products.parquet").unlink()
    (corner.folder / "products.csv").write_text(export)
    corner.reread("products")
    corner.write(scope=rows(("tag", "core")))
    corner.clear_by(5)
    assert corner.left_out["p02"] == "out_of_scope" and list(corner.left_out.values()).count("out_of_scope") == 1

import pandas as pd
import pytest
from shops import Shop, event, small_retailer

from sellthrough.demand.encoding import NOT_FEATURES

FEATURES = "int_sellthrough__training_features"


def features_of(folder, products, sales, **variables):
    shop = Shop(folder, **variables).write(products=products, sales=sales, events=[event()])
    shop.dbt("run", "--select", f"+{FEATURES}", "+int_sellthrough__planning_features")
    rows = f"select * exclude (definition) from {FEATURES} union all from int_sellthrough__planning_features"
    weeks = "select week_number, week from int_sellthrough__weeks"
    return (
        shop.query(f"from ({rows}) join ({weeks}) using (week_number)").set_index(["product_id", "week"]).sort_index()
    )


@pytest.fixture(scope="module")
def history(tmp_path_factory):
    retailer, _ = small_retailer()
    sales = retailer.sales().query("units_sold > 0")
    sales = sales.assign(page_views=3 * sales.units_sold, advert=sales.index % 2)
    products = retailer.products()
    return (
        products,
        sales,
        features_of(tmp_path_factory.mktemp("features"), products, sales, known_in_advance=["advert"]),
    )


def test_no_feature_of_a_week_changes_with_that_weeks_or_later_sales(history, tmp_path):
    products, sales, before = history
    week = sorted(sales.week.unique())[20]
    changed = sales.copy()
    later = changed.week >= week
    changed.loc[later, ["units_sold", "page_views"]] += 5
    changed.loc[later, "selling_price"] *= 0.5
    changed.loc[changed.week > week, "opening_stock"] += 7
    after = features_of(tmp_path, products, changed, known_in_advance=["advert"])
    columns = [name for name in before if name not in NOT_FEATURES]
    assert len(columns) >= 25
    pd.testing.assert_frame_equal(before.query("week <= @week")[columns], after.query("week <= @week")[columns])
    assert not before.query("week > @week")[columns].equals(after.query("week > @week")[columns])


def test_lags_follow_the_calendar_across_weeks_with_no_row(history):
    _, sales, features = history
    sold = sales.set_index(["product_id", "week"]).units_sold
    rows = features.dropna(subset="units_lag_2").reset_index()
    earlier = sold.reindex(pd.MultiIndex.from_arrays([rows.product_id, rows.week - pd.Timedelta(weeks=2)]))
    assert earlier.isna().sum() > 20
    assert earlier.fillna(0).tolist() == rows.units_lag_2.tolist()


def test_only_columns_known_in_advance_describe_their_own_week(history):
    *_, features = history
    assert [name for name in features if "page_views" in name] == [
        "lag_attr_page_views",
        "mean_attr_page_views",
    ]
    assert features.query("not is_to_plan").planned_attr_advert.max() == 1
    assert features.query("is_to_plan").planned_attr_advert.max() == 0

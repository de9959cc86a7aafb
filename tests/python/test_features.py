from contextlib import closing

import pandas as pd
import pytest
from shops import Shop, event, small_retailer

from benchmarks.replay import Replay, compiled_in
from sellthrough.demand.encoding import NOT_FEATURES

pytestmark = pytest.mark.builds
FEATURES, PLANNING = "int_sellthrough__training_features", "int_sellthrough__scoring_features"


def features_in(shop):
    rows = f"select * exclude (definition, usual_lift) from {FEATURES} union all from {PLANNING} where is_to_plan"
    weeks = "select week_number, week from int_sellthrough__weeks"
    return (
        shop.query(f"from ({rows}) join ({weeks}) using (week_number)").set_index(["product_id", "week"]).sort_index()
    )


@pytest.fixture(scope="module")
def history(tmp_path_factory):
    retailer, _ = small_retailer()
    sales = retailer.sales().query("units_sold > 0")
    sales = sales.assign(page_views=3 * sales.units_sold, advert=sales.index % 2)
    shop = Shop(tmp_path_factory.mktemp("features"), known_in_advance=["advert"], folds=1)
    shop.write(products=retailer.products(), sales=sales, events=[event()])
    shop.dbt("run", "--select", f"+{PLANNING}", "sellthrough__build_record")
    return shop, sales, features_in(shop)


def test_no_feature_of_a_week_changes_with_that_weeks_or_later_sales(history):
    shop, sales, before = history
    week = sorted(sales.week.unique())[20]
    changed = sales.copy()
    later = changed.week >= week
    changed.loc[later, ["units_sold", "page_views"]] += 5
    # The price of a week with no sale is inferred from the next sale, so that one keeps its price.
    is_next_sale = changed[later].groupby("product_id").week.rank() == 1
    follows_a_sale = changed.groupby("product_id").week.diff() == pd.Timedelta(weeks=1)
    changed.loc[later & (follows_a_sale | ~is_next_sale.reindex(changed.index, fill_value=False)), "selling_price"] *= (
        0.5
    )
    changed.loc[changed.week > week, "opening_stock"] += 7
    shop.write(sales=changed).database.unlink()
    with closing(Replay(compiled_in(shop.target), shop.database, **shop.variables)) as warehouse:
        warehouse.table(PLANNING)
    after = features_in(shop)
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

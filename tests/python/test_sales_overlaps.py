"""Files of sales that overlap count each sale once, or say that they cannot."""

import random

import pandas as pd
import pytest
from sales_lines import LINES, ORDERS, STAMPED, as_given, between, order_lines, refusal, sold, weekly, write
from shops import read


@pytest.mark.parametrize("rows", [LINES, STAMPED], ids=["days", "times"])
@pytest.mark.parametrize("seed", range(4))
def test_exports_that_overlap_count_once_wherever_they_were_cut(tmp_path, rows, seed):
    rng, starts = random.Random(seed), [0, 400, 800, 1200]
    for name, start in zip(rng.sample(range(4), 4), starts, strict=True):
        write(tmp_path, **{f"sales_{name}": rows[max(start - rng.randrange(45, 500), 0) : start + 600]})
    assert sold(tmp_path) == as_given(rows) and read(tmp_path, "sales")[1].empty


def test_a_copy_and_a_part_of_a_file_add_nothing(tmp_path):
    write(tmp_path, sales=LINES, sales_1=LINES.sample(frac=1, random_state=0), sales_2=between(LINES, "02-01", "02-10"))
    assert sold(tmp_path) == as_given(LINES)


def test_a_week_that_was_exported_before_it_ended_gives_way(tmp_path):
    first, second = between(LINES, "01-04", "02-03"), between(LINES, "02-01", "03-01")
    write(tmp_path, sales_2=weekly(first), sales_1=weekly(second))
    assert sold(tmp_path) == as_given(weekly(between(LINES, "01-04", "03-01")))


def test_the_later_export_corrects_the_earlier_and_says_so(tmp_path):
    later = LINES.assign(qty=LINES.qty.mask(LINES.index == 700, 50)).drop(750)
    write(tmp_path, sales_1=LINES[:1000], sales_2=later[600:])
    (warning,) = read(tmp_path, "sales")[1].message
    assert (
        sold(tmp_path) == as_given(later)
        and "sales_2.csv has these days too" in warning
        and "2 figures differ" in warning
    )


@pytest.mark.parametrize("column", ["store", "order_id", "sku"])
def test_files_of_other_stores_orders_or_products_are_added(tmp_path, column):
    ours, theirs = (order_lines(seed).drop(columns="time") for seed in (1, 2))
    ours, theirs = (
        rows.assign(
            **{column: name if column == "store" else name + (rows.sku if column == "sku" else rows.index.astype(str))}
        )
        for name, rows in (("a", ours), ("b", theirs))
    )
    write(tmp_path, sales_1=ours, sales_2=theirs)
    assert sold(tmp_path) == as_given(pd.concat([ours, theirs]))


@pytest.mark.parametrize(("header", "more"), [("order_id", {"carrier": "post"}), ("Order #", {})])
def test_two_channels_with_their_own_orders_are_added(tmp_path, header, more):
    till, web = (order_lines(seed)[LINES.columns] for seed in (1, 2))
    write(tmp_path, sales_1=till.assign(**{header: till.index}))
    write(tmp_path, sales_2=web.assign(**{header: web.index + 5000}, **more))
    assert sold(tmp_path) == as_given(pd.concat([till, web]))


@pytest.mark.parametrize("shared", [0, 3])
def test_a_day_that_is_split_between_two_files_is_whole_if_its_lines_have_times(tmp_path, shared):
    rows = STAMPED.assign(**{"Receipt #": ["1", None] * (len(STAMPED) // 2)})
    write(tmp_path, sales_1=rows[: 610 + shared], sales_2=rows[610:])
    assert sold(tmp_path) == as_given(STAMPED)


@pytest.mark.parametrize(
    ("first", "second", "words"),
    [
        (
            LINES,
            order_lines(1)[LINES.columns],
            "sales_1.csv, row .*: sales_2.csv has p.* too|sales_2.csv, row .*: sales_1.csv has p",
        ),
        (LINES, LINES.assign(qty=LINES.qty.mask(LINES.index == 700, 50)), "differ in 1 figure"),
        (weekly(between(LINES, "01-04", "02-06")), weekly(between(LINES, "02-06", "03-01")), "on 2027-02-01 too"),
        (weekly(between(LINES, "01-04", "02-08")), between(LINES, "02-03", "03-01"), "whole weeks.* from 2027-02-03"),
        (LINES[:900].assign(store="a"), order_lines(1)[LINES.columns][600:], "has p.* too"),
        (
            LINES.assign(receipt_no=LINES.index % 20),
            order_lines(1)[LINES.columns].assign(receipt_no=LINES.index % 20),
            "has p.* too",
        ),
        (weekly(between(LINES, "02-01", "02-08")), between(LINES, "02-03", "03-01"), "whole weeks.* from 2027-02-03"),
    ],
    ids=[
        "two channels",
        "which is the correction",
        "a split week",
        "weeks and days",
        "with and without stores",
        "receipts that start anew",
        "one week and days",
    ],
)
def test_files_that_may_be_added_or_may_be_repeats_stop_the_build(tmp_path, first, second, words):
    write(tmp_path, sales_1=first, sales_2=second)
    assert pd.Series(refusal(tmp_path)).str.contains(words).all()


def test_files_with_a_column_per_week_lose_only_the_weeks_that_they_share(tmp_path):
    weeks = weekly(between(LINES, "01-04", "03-29"))
    wide = weeks.assign(date=weeks.date.dt.strftime("%Y-%m-%d")).pivot(index="sku", columns="date", values="qty")
    write(tmp_path, sales_1=wide.iloc[:, :7].reset_index(), sales_2=wide.iloc[:, 5:].reset_index())
    assert sold(tmp_path) == as_given(weeks)


@pytest.mark.parametrize("end", [620, 1000], ids=["one day", "weeks"])
def test_an_order_that_the_later_export_has_as_cancelled_is_no_sale(tmp_path, end):
    later = ORDERS.assign(status=ORDERS.status.mask((ORDERS.index % 5 == 0) & (ORDERS.index >= 600), "cancelled"))
    write(tmp_path, sales_1=ORDERS[:end], sales_2=later[600:])
    assert sold(tmp_path) == as_given(later.query("status == 'completed'"))


def test_a_status_on_an_orders_first_line_is_of_all_its_lines_wherever_the_files_are_cut(tmp_path):
    orders = LINES.assign(order_id=LINES.index // 2, status=["cancelled", None, "paid", None] * (len(LINES) // 4))
    write(tmp_path, sales_1=orders[:700], sales_2=orders[600:1201], sales_3=orders[1201:])
    assert sold(tmp_path) == as_given(orders[orders.order_id % 2 == 1])


def test_a_receipt_takes_no_status_from_last_months_of_the_same_number(tmp_path):
    receipts = LINES.assign(receipt_no=1, status=None)
    write(tmp_path, sales_1=receipts[:2].assign(status=["void", None]), sales_2=receipts[20:22])
    assert sold(tmp_path) == as_given(LINES[20:22])


def test_a_refund_under_its_orders_id_and_date_is_a_line_of_its_own(tmp_path):
    refunds = ORDERS[300:600:10].assign(qty=-1)
    write(tmp_path, sales_1=ORDERS[:600], sales_2=pd.concat([refunds, ORDERS[600:]]))
    assert sold(tmp_path) == as_given(pd.concat([ORDERS, refunds]))


def test_a_total_that_is_corrected_in_the_later_files_first_week_was_not_cut_short(tmp_path):
    weeks = weekly(between(LINES, "01-04", "03-29"))
    write(tmp_path, sales_1=weeks.assign(qty=weeks.qty.mask(weeks.index == 50, 500))[:84], sales_2=weeks[48:])
    assert sold(tmp_path) == as_given(weeks) and "1 figure differs" in read(tmp_path, "sales")[1].message.iloc[0]


def test_ids_that_one_file_spells_otherwise_do_not_double_a_day(tmp_path):
    write(
        tmp_path,
        sales_1=ORDERS[:620].assign(store="001"),
        sales_2=ORDERS[600:].assign(store="1", order_id=lambda rows: "#" + rows.order_id.astype(str)),
    )
    assert sold(tmp_path) == as_given(ORDERS)


def test_ids_that_have_lost_their_zeros_do_not_double_a_part_of_a_day(tmp_path):
    write(tmp_path, sales_1=ORDERS[:608].assign(order_id=lambda rows: rows.order_id.map("{:06}".format)))
    write(tmp_path, sales_2=ORDERS[600:])
    assert sold(tmp_path) == as_given(ORDERS)


def test_orders_that_were_posted_late_are_no_repeats_of_those_days(tmp_path):
    is_late = ORDERS.index.isin([619, 620])
    is_in_first = (ORDERS.date < "2027-02-01") != is_late
    write(tmp_path, sales_1=ORDERS[is_in_first], sales_2=ORDERS[~is_in_first])
    assert sold(tmp_path) == as_given(ORDERS)


def test_a_small_channel_is_added_whatever_its_figures_and_its_format(tmp_path):
    web = ORDERS[:40:20].assign(order_id=["w1", "w2"])
    write(tmp_path, sales_1=ORDERS[:40:20])
    web.to_excel(tmp_path / "sales_2.xlsx", index=False)
    assert sold(tmp_path) == as_given(pd.concat([web, web]))


def test_two_tills_may_sell_the_same_in_one_minute_but_lost_seconds_make_no_new_sale(tmp_path):
    day, later = STAMPED[:20], STAMPED[:1].assign(date=STAMPED.date[0] + pd.Timedelta(seconds=41))
    day = day.assign(date=day.date + pd.Timedelta(seconds=7))
    write(tmp_path, sales_1=day, sales_2=later)
    assert sold(tmp_path) == as_given(pd.concat([day, later]))
    write(tmp_path, sales_1=day[:12], sales_2=STAMPED[:60])
    assert sold(tmp_path) == as_given(STAMPED[:60])


@pytest.mark.parametrize("change", [{"status": "cancelled"}, {"qty": 0.5}, {"price": 1}, {"sku": "other"}], ids=str)
@pytest.mark.parametrize("start", [0, 20], ids=["two days", "one day"])
def test_a_line_that_differs_between_two_exports_that_end_together_stops_the_build(tmp_path, change, start):
    corrected = pd.concat([ORDERS[start:39], ORDERS[39:40].assign(**change)])
    write(tmp_path, sales_1=ORDERS[start:40], sales_2=corrected)
    assert "remove those days from the older" in refusal(tmp_path)


def test_of_two_exports_that_end_together_the_fuller_counts_and_a_warning_says_so(tmp_path):
    write(tmp_path, sales_1=ORDERS[:40], sales_2=ORDERS[:39])
    (warning,) = read(tmp_path, "sales")[1].message
    assert sold(tmp_path) == as_given(ORDERS[:40]) and "sales_1.csv ends on the same day with more sales" in warning


def test_two_files_of_one_week_with_other_totals_stop_the_build(tmp_path):
    week = weekly(between(LINES, "01-04", "01-11"))
    write(tmp_path, sales_1=week, sales_2=week.assign(qty=3 * week.qty))
    assert "If each has its own sales" in refusal(tmp_path)


def test_a_backdated_row_does_not_pass_for_a_correction_of_the_days_after_it(tmp_path):
    write(tmp_path, sales_1=LINES[:1600], sales_2=pd.concat([LINES[140:141].assign(qty=-1), LINES[280:]]))
    assert "lacks most of those of 2027-01-09" in refusal(tmp_path)


@pytest.mark.parametrize(
    ("again", "new"),
    [
        (ORDERS[280:620], ORDERS[140:141].assign(qty=-1)),
        (ORDERS[300:301].assign(status="refunded"), ORDERS[:0]),
        (ORDERS[340:620], ORDERS[340:620:8].assign(qty=-1)),
    ],
    ids=["a refund from before the overlap", "an old order again", "many refunds"],
)
def test_order_ids_settle_what_the_figures_cannot(tmp_path, again, new):
    write(tmp_path, sales_1=ORDERS[:620], sales_2=pd.concat([again, new, ORDERS[620:]]))
    assert sold(tmp_path) == as_given(pd.concat([ORDERS, new]))
    assert "sales_2.csv has some of this file's orders again" in read(tmp_path, "sales")[1].message.iloc[0]


@pytest.mark.parametrize(
    ("rows", "change"),
    [
        (ORDERS, {"order_id": 9999, "qty": 50}),
        (ORDERS, {"qty": -1}),
        (LINES, {"qty": -1}),
        (LINES, {"sku": "other"}),
    ],
    ids=["a late order", "a refund", "a refund with no id", "another product with no id"],
)
def test_a_new_line_on_a_day_that_the_later_file_has_only_in_part_counts(tmp_path, rows, change):
    new = rows[479:480].assign(**change)
    write(tmp_path, sales_1=rows[:620], sales_2=pd.concat([new, rows[480:]]))
    assert sold(tmp_path) == as_given(pd.concat([rows, new]))


def test_a_part_of_a_week_that_nets_to_a_return_and_an_exchanged_product_are_nothing_new(tmp_path):
    weeks = weekly(between(LINES, "01-04", "03-01"))
    later = weekly(between(LINES, "01-23", "03-01"))
    write(tmp_path, sales_1=weeks[:48], sales_2=later.assign(qty=later.qty.mask(later.index == 0, -2)))
    assert sold(tmp_path) == as_given(weeks)
    write(tmp_path, sales_1=ORDERS[:620], sales_2=pd.concat([ORDERS[480:481].assign(sku="other"), ORDERS[481:]]))
    assert sold(tmp_path) == as_given(ORDERS)


def test_a_late_line_that_nothing_tells_from_a_repeat_is_warned_of(tmp_path):
    write(tmp_path, sales_1=LINES[:620], sales_2=pd.concat([LINES[479:480].assign(qty=50), LINES[480:]]))
    assert "1 figure differs" in read(tmp_path, "sales")[1].message.iloc[0]


def test_a_second_export_that_lacks_a_products_only_sale_of_a_day_stops_the_build(tmp_path):
    write(tmp_path, sales_1=pd.concat([ORDERS[200:201].assign(sku="rare", order_id=9999), ORDERS]), sales_2=ORDERS)
    assert "sales_1.csv, row 2: sales_2.csv ends on the same day and has the same sales, but not rare" in refusal(
        tmp_path
    )


def test_a_part_of_a_day_that_the_later_file_may_have_under_other_ids_is_warned_of(tmp_path):
    write(tmp_path, sales_1=ORDERS[:612], sales_2=ORDERS[600:].assign(order_id=lambda rows: rows.order_id + 5000))
    assert "remove that day from this file" in read(tmp_path, "sales")[1].message.iloc[0]


def test_a_small_shops_cancellation_on_the_one_shared_day_is_taken(tmp_path):
    orders = ORDERS[::5].reset_index(drop=True)
    later = orders.assign(status=orders.status.mask(orders.index == 121, "cancelled"))
    write(tmp_path, sales_1=orders[:124], sales_2=later[120:])
    assert sold(tmp_path) == as_given(later.drop(121))


def test_the_same_figures_under_other_ids_count_once_with_a_warning(tmp_path):
    write(tmp_path, sales_1=ORDERS[:620], sales_2=ORDERS[500:].assign(order_id=lambda rows: rows.order_id + 5000))
    (warning,) = read(tmp_path, "sales")[1].message
    assert sold(tmp_path) == as_given(ORDERS) and "the same figures under other order ids" in warning


def test_a_stall_that_opens_on_saturdays_has_no_weekly_totals(tmp_path):
    stall = order_lines(1)[LINES.columns].query("date.dt.day_of_week == 5")
    write(tmp_path, sales_1=LINES.assign(store="shop"), sales_2=stall.assign(store="stall"))
    assert sold(tmp_path) == as_given(pd.concat([LINES, stall])) and read(tmp_path, "sales")[1].empty


def test_a_store_that_was_renamed_between_two_exports_is_warned_of(tmp_path):
    write(tmp_path, sales_1=ORDERS[:900].assign(store="Leeds"), sales_2=ORDERS[600:].assign(store="Leeds Trinity"))
    (warning,) = read(tmp_path, "sales")[1].message
    assert "sales_2.csv has the very same sales on this day at another location" in warning


def test_an_old_file_with_no_stores_leaves_those_of_later_files_apart(tmp_path):
    write(tmp_path, sales_1=LINES[:600], sales_2=LINES[600:].assign(store="a"), sales_3=LINES[600:].assign(store="b"))
    assert sold(tmp_path) == as_given(pd.concat([LINES, LINES[600:]]))


def test_what_was_known_in_advance_gives_way_to_the_weeks_sales(tmp_path):
    weeks = weekly(between(LINES, "01-04", "02-01")).assign(advert=0)
    ahead = weeks.assign(qty=weeks.qty.mask(weeks.date == weeks.date.max()), advert=1)
    write(tmp_path, sales_1=ahead, sales_2=weeks[weeks.date == weeks.date.max()])
    assert sold(tmp_path, known_in_advance=["advert"]) == as_given(weeks)

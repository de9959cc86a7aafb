"""Sales in several files, and in a file that grows."""

import gzip
import random

import duckdb
import pandas as pd
import pytest
from shops import read, settings

from sellthrough.commands.check import check
from sellthrough.common.errors import SellthroughError
from sellthrough.inputs.kept import KeptCells
from sellthrough.inputs.read import read_input

DAYS = pd.date_range("2027-01-01", "2027-03-31")
IDS = [f"p{number}" for number in range(12)]


def order_lines(seed=0):
    """Some are alike to the letter."""
    rng = random.Random(seed)
    lines = [
        (day + pd.Timedelta(minutes=rng.randrange(1440)), rng.choice(IDS), rng.choice([1, 1, 2]), rng.choice([10, 7.5]))
        for day in DAYS
        for _ in range(20)
    ]
    lines = pd.DataFrame(sorted(lines), columns=["time", "sku", "qty", "price"])
    return lines.assign(date=lines.time.dt.normalize())


STAMPED = order_lines()
LINES = STAMPED[["date", "sku", "qty", "price"]]
STAMPED = STAMPED.drop(columns="date").rename(columns={"time": "date"})


def weekly(lines):
    mondays = lines.date - pd.to_timedelta(lines.date.dt.day_of_week, unit="D")
    return lines.assign(date=mondays).groupby(["date", "sku"], as_index=False).qty.sum()


def between(rows, first, last):
    return rows[(rows.date >= f"2027-{first}") & (rows.date < f"2027-{last}")]


def write(folder, **files):
    for name, rows in files.items():
        rows.to_csv(folder / f"{name}.csv", index=False)


def sold(folder, **variables):
    rows, notes = read(folder, "sales", **variables)
    assert not (notes.severity == "error").any(), notes.message.tolist()
    return sorted(zip(rows.week, rows.product_id, rows.units_sold, strict=True))


def as_given(rows):
    return sorted(zip(rows.date.dt.normalize(), rows.sku, rows.qty, strict=True))


def refusal(folder, variables="{}"):
    (folder / "products.csv").write_text("sku,price,stock\np0,10,5\n")
    (folder / "events.csv").write_text("event_id,start_date\na,2028-01-03\n")
    with pytest.raises(SellthroughError) as error:
        check(folder, variables)
    return str(error.value)


@pytest.mark.parametrize(
    "names",
    [
        ("sales_2027-01.csv", "sales_2027-02.csv", "sales_2027-03.csv"),
        ("sales.csv", "sales (1).csv", "sales (2).csv"),
        ("Sales Jan 2027.csv", "2027.02 sales.csv", "sales.2027.w09.csv"),
        ("sales/a.csv", "sales/2027/b.csv", "sales_3.csv"),
    ],
)
def test_an_export_a_month_is_read_as_one_file(tmp_path, names):
    for name, (_, month) in zip(names, LINES.groupby(LINES.date.dt.month), strict=True):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        month.to_csv(tmp_path / name, index=False)
    write(tmp_path, sales_forecast_2027=LINES, sales_old=LINES.assign(qty=9))
    assert sold(tmp_path) == as_given(LINES)
    assert [warning[:35] for warning in read(tmp_path, "sales")[1].message] == ["sales_forecast_2027.csv is not read"]


def test_a_month_that_is_left_out_and_a_column_that_a_file_lacks_are_warned_of(tmp_path):
    write(
        tmp_path,
        sales_1=between(LINES, "01-01", "02-01"),
        sales_3=between(LINES, "03-01", "04-01").drop(columns="price"),
    )
    warnings = " ".join(read(tmp_path, "sales")[1].message)
    assert "sales_1.csv ends with 2027-01-31, and sales_3.csv starts on 2027-03-01" in warnings
    assert "sales_3.csv has no selling_price" in warnings


def test_a_month_that_one_store_lacks_or_that_a_backdated_refund_spans_is_warned_of(tmp_path):
    january, march = between(LINES, "01-01", "02-01"), between(LINES, "03-01", "04-01")
    write(tmp_path, sales_1=january, sales_3=pd.concat([LINES[500:501].assign(sku="other", qty=-1), march]))
    (warning,) = read(tmp_path, "sales")[1].message
    assert "sales_1.csv ends with 2027-01-31, and sales_3.csv starts on 2027-03-01. No file" in warning
    write(tmp_path, sales_1=january.assign(store="a"), sales_3=march.assign(store="a"))
    write(tmp_path, sales_4=order_lines(1)[LINES.columns].assign(store="b"))
    (warning,) = read(tmp_path, "sales")[1].message
    assert "starts on 2027-03-01, at the location a." in warning


@pytest.mark.parametrize("period", ["%m", "%W"])
def test_a_stall_a_quiet_store_and_a_refund_from_long_ago_leave_no_gap(tmp_path, period):
    stall = order_lines(1)[LINES.columns].query("date.dt.day_of_year % 14 == 0")
    quiet = LINES.sample(18, random_state=1)
    rows = pd.concat([LINES.assign(store="shop"), stall.assign(store="stall"), quiet.assign(store="quiet")])
    files = {f"sales_{name}": sales for name, sales in rows.groupby(rows.date.dt.strftime(period))}
    refund = rows[:1].assign(date=pd.Timestamp("2026-12-12"), sku="other", qty=-1)
    write(tmp_path, **files | {"sales_02": pd.concat([refund, files["sales_02"]])})
    assert read(tmp_path, "sales")[1].empty


def test_the_var_names_other_files_or_one_alone(tmp_path):
    write(tmp_path, sales=LINES[:100], sales_2026=LINES.assign(qty=9), till_a=LINES[:900], till_b=LINES[900:])
    assert sold(tmp_path, input_files={"sales": "sales.csv"}) == as_given(LINES[:100])
    assert sold(tmp_path, input_files={"sales": "till_*"}) == as_given(LINES)
    assert "is called none_*" in refusal(tmp_path, "{input_files: {sales: 'none_*'}}")


def test_the_files_may_differ_in_format_and_headers(tmp_path):
    between(LINES, "01-01", "02-05").to_parquet(tmp_path / "sales_1.parquet")
    between(LINES, "02-01", "03-01").rename(columns={"qty": "Units"}).to_excel(tmp_path / "sales_2.xlsx", index=False)
    march = between(LINES, "02-20", "04-01").iloc[:, ::-1].to_csv(sep=";", decimal=",", index=False)
    (tmp_path / "sales_3.csv.gz").write_bytes(gzip.compress(march.encode()))
    assert sold(tmp_path) == as_given(LINES)


def test_a_file_with_a_title_joins_those_with_none(tmp_path):
    write(tmp_path, sales_1=LINES[:700], sales_3=LINES[1200:])
    (tmp_path / "sales_2.csv").write_text("Sales report\n\n" + LINES[600:1200].to_csv(index=False))
    assert sold(tmp_path) == as_given(LINES)


def test_one_files_dates_show_the_order_of_anothers(tmp_path):
    rows = between(LINES, "01-01", "02-06")
    written = rows.assign(date=rows.date.dt.strftime("%d/%m/%Y"))
    write(tmp_path, sales_1=written[rows.date.dt.month == 1], sales_2=written[rows.date.dt.month == 2])
    assert sold(tmp_path) == as_given(rows)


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
        and "2 figure(s) differ" in warning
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
        (LINES, LINES.assign(qty=LINES.qty.mask(LINES.index == 700, 50)), "differ in 1 such"),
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


ORDERS = LINES.assign(order_id=LINES.index, status="completed")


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
    assert sold(tmp_path) == as_given(weeks) and "1 figure(s) differ" in read(tmp_path, "sales")[1].message.iloc[0]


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
    assert "1 figure(s) differ" in read(tmp_path, "sales")[1].message.iloc[0]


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


def test_files_of_one_name_are_told_apart_by_their_folders(tmp_path):
    for year, rows in (("2026", LINES[:600]), ("2027", LINES[600:601].assign(qty="many"))):
        (tmp_path / "sales" / year).mkdir(parents=True)
        write(tmp_path / "sales" / year, jan=rows)
    assert "Error: 2027/jan.csv, row 2, column qty" in refusal(tmp_path)


def test_an_old_file_with_no_stores_leaves_those_of_later_files_apart(tmp_path):
    write(tmp_path, sales_1=LINES[:600], sales_2=LINES[600:].assign(store="a"), sales_3=LINES[600:].assign(store="b"))
    assert sold(tmp_path) == as_given(pd.concat([LINES, LINES[600:]]))


def test_what_was_known_in_advance_gives_way_to_the_weeks_sales(tmp_path):
    weeks = weekly(between(LINES, "01-04", "02-01")).assign(advert=0)
    ahead = weeks.assign(qty=weeks.qty.mask(weeks.date == weeks.date.max()), advert=1)
    write(tmp_path, sales_1=ahead, sales_2=weeks[weeks.date == weeks.date.max()])
    assert sold(tmp_path, known_in_advance=["advert"]) == as_given(weeks)


def test_a_fault_is_told_by_its_own_file_and_row(tmp_path):
    write(
        tmp_path,
        sales_1=LINES[:600],
        sales_2=LINES[600:].assign(qty=lambda rows: rows.qty.astype(object).mask(rows.index == 603, "many")),
    )
    assert 'Error: sales_2.csv, row 5, column qty, value "many"' in refusal(tmp_path)
    write(tmp_path, sales_2=LINES[600:].drop(columns="qty"))
    assert "Error: sales_2.csv: The column units_sold is missing" in refusal(tmp_path)


def test_the_build_names_the_file_too(corner):
    sales = pd.read_parquet(corner.folder / "sales.parquet")
    write(corner.folder, sales_2=sales[:3].assign(week="2024-01-15", units_sold=[1, -1, 1]))
    corner.outdate("raw_sellthrough__sales")
    problem = corner.table("input_problems").query("column == 'units_sold'").iloc[0]
    assert problem.row == 3 and problem.message.startswith("sales_2.csv, row 3, column units_sold")


def test_a_catalogue_may_come_in_parts_but_an_old_one_is_no_part(tmp_path):
    products = pd.DataFrame({"sku": IDS, "price": 10, "stock": 5})
    write(tmp_path, products_1=products[:7], products_2=products[5:])
    assert read(tmp_path, "products")[0].product_id.tolist() == IDS
    write(tmp_path, products_2=products[5:].assign(sale_price=5))
    assert "products_1.csv lacks this column" in read(tmp_path, "products")[1].message.iloc[0]
    write(tmp_path, products=products[:2])
    assert read(tmp_path, "products")[0].product_id.tolist() == IDS[:2]


def read_again(folder):
    """Returns the bytes that had to be parsed. The rows and notes must be those of a first reading."""
    kept, given = KeptCells(folder / "kept", is_afresh=False), settings(input_dir=str(folder))
    with duckdb.connect() as connection:
        warm, cold = (
            read_input(connection, "sales", given, kept=memory)
            .filter("severity is distinct from 'version'")
            .order("all")
            .df()
            for memory in (kept, None)
        )
    kept.drop_unused()
    pd.testing.assert_frame_equal(warm, cold)
    return kept.new_bytes


@pytest.mark.parametrize("ending", ["\n", "\r\n"])
@pytest.mark.parametrize(
    "style", [{}, {"sep": ";", "decimal": ",", "date_format": "%d.%m.%Y"}], ids=["plain", "German"]
)
@pytest.mark.parametrize("ends_its_line", [True, False])
def test_only_new_lines_are_parsed_and_every_change_to_old_ones_is_seen(tmp_path, ending, style, ends_its_line):
    def text(rows):
        written = rows.to_csv(index=False, lineterminator=ending, **style)
        return (written if ends_its_line else written.removesuffix(ending)).encode()

    path, size = tmp_path / "sales.csv", 0
    for count in (900, 1000, 1000, 1200):
        written = path.write_bytes(text(LINES[:count]))
        assert read_again(tmp_path) == written - size
        size = written
    written = (tmp_path / "sales_2.csv").write_bytes(text(LINES[1100:]))
    assert read_again(tmp_path) == written
    for changed in (LINES[:1200].assign(qty=LINES.qty.mask(LINES.index == 5, 7)), LINES[1:1200], LINES[:1150]):
        assert path.write_bytes(text(changed)) == read_again(tmp_path)
    assert len(list((tmp_path / "kept").iterdir())) == 2


def test_a_last_line_that_grows_and_a_fault_in_new_lines_are_seen(tmp_path):
    for more in ("date,sku,price,qty\n2027-01-04,a,10,1", "2\n2027-01-05,a,10,1\n", "2027-01-06,a,10,x\n", "1,2\n"):
        with (tmp_path / "sales.csv").open("a") as file:
            file.write(more)
        read_again(tmp_path)

"""The WooCommerce imports.

A product has a regular price, which changes on import, and one slot for a sale price with its dates. So scheduling
a sale wipes the one that is running. An import ignores an empty date, and an ended sale keeps its dates. So every sale
price is written with both dates.
"""

from datetime import date

import pandas as pd

from sellthrough.common.days import date_of
from sellthrough.exports.sale import Sale, as_text, regular_prices

ON_START_DATE, BY_HAND = "woocommerce_on_start_date.csv", "woocommerce_by_hand.csv"
DATED_RESTORE = "woocommerce_restore_"
OPEN_END = date(2099, 12, 31)  # stg_sellthrough__products reads it back as no end
_SLOT = ["regular", "sale", "from_day", "to_day"]


def woocommerce(sale: Sale) -> dict[str, str]:
    files = {}
    if sale.has_prices:
        now, at_start = _slots(sale, sale.today), _slots(sale, sale.first_day)
        is_same = (now[_SLOT].fillna(0) == at_start[_SLOT].fillna(0)).all(axis=1) & ~now["is_guess"]
        # A plan that this one has replaced may sit in the slot, and has to go before its day comes.
        is_early = is_same | ((sale.has_forerunner | ~now.index.isin(sale.prices["product_id"])) & ~now["is_guess"])
        files["woocommerce.csv"] = now[is_early]
        if not is_same.all():
            files[ON_START_DATE] = at_start[~is_same]
    if sale.has_restore:
        after = _slots(sale, sale.restore_day)
        was_regular = regular_prices(sale.products.set_index("product_id")).reindex(after.index)
        is_needed = sale.is_cancelled | after["sale"].notna()
        for regular in (was_regular, after["full_price"], after["listed_full_price"]):
            is_needed |= (after["regular"] - regular).abs() > 1e-7
        if (is_needed := is_needed & ~after["is_guess"]).any():
            files["woocommerce_restore.csv"] = after[is_needed]
    return _as_texts(files | _dated_restores(sale), sale)


def _dated_restores(sale: Sale) -> dict[str, pd.DataFrame]:
    """A markdown that is shown as no sale is the regular price. One import starts it, and another ends it."""
    first_day = max(sale.last_price_day + 2 if sale.has_restore else sale.first_day + 1, sale.today)
    spans = sale.calendar[sale.calendar["product_id"].isin(sale.products["product_id"])]
    return {
        f"{DATED_RESTORE}{date_of(day)}.csv": _slots(sale, int(day)).loc[due["product_id"].sort_values()]
        for day, due in spans[spans["import_day"] >= first_day].groupby("import_day")
    }


def _slots(sale: Sale, day: int) -> pd.DataFrame:
    """By product, what the shop should hold on a day: the sale that is running, or else the next one."""
    spans = sale.calendar[sale.calendar["to_day"] >= day].sort_values("from_day")
    spans = spans.assign(regular=regular_prices(spans))
    spans["sale"] = spans["price"].where(spans["price"] < spans["regular"])
    running = spans.drop_duplicates("product_id").set_index("product_id").loc[sale.products["product_id"]]
    is_special = spans["sale"].notna() | (spans["regular"] != spans["full_price"])
    coming = spans[is_special].drop_duplicates("product_id").set_index("product_id").reindex(running.index)
    # A sale that needs another regular price cannot be scheduled.
    is_held = coming["sale"].notna() & (coming["regular"] == running["regular"])
    # It keeps its own end even if an event is to take over sooner, since that event may yet be withdrawn.
    coming["to_day"] = coming["uncut_to_day"]
    slots = coming[["sale", "from_day", "to_day"]].where(is_held)
    slots = slots.join(running[["regular", "full_price", "listed_full_price"]])
    # A markdown that only the sales hint at is left alone: no price is written that the shop has not given.
    return slots.assign(day=day, is_guess=(running["source"] == "sales") & running["event_id"].isna())


def _as_texts(files: dict[str, pd.DataFrame], sale: Sale) -> dict[str, str]:
    """The imports, and a list of the products that they cannot name. Its headers are not WooCommerce's."""
    texts, by_hand = {}, []
    for name, slots in files.items():
        slots = slots.reset_index()
        keys, prices = _identifiers(slots["product_id"], sale), _price_columns(slots, sale)
        is_named = keys.notna().any(axis=1)
        texts[name] = keys.join(prices)[is_named].to_csv(index=False, lineterminator="\n")
        if not is_named.all():
            labels = pd.DataFrame({"Set on": slots["day"].map(date_of), "Code": as_text(slots["product_id"])})
            by_hand.append(labels.join(prices.set_axis(["Regular", "Sale", "From", "Until"], axis=1))[~is_named])
    if by_hand:
        texts[BY_HAND] = pd.concat(by_hand).to_csv(index=False, lineterminator="\n")
    return texts


def _identifiers(products: pd.Series, sale: Sale) -> pd.DataFrame:
    """The columns by which an import finds each product. They are empty for a product that it cannot find.

    A row sets the SKU too, even to nothing. A repeated SKU fails the row. A SKU that looks like a formula needs an
    apostrophe, which the importer keeps before version 11.4. So a file with either kind has IDs and no column SKU.
    """
    listed = (
        pd.DataFrame(columns=["product_id", "shop_id", "sku"]) if sale.woocommerce_ids is None else sale.woocommerce_ids
    )
    known = listed.drop_duplicates("product_id").set_index("product_id").reindex(products).set_axis(products.index)
    ids, skus = as_text(known["shop_id"]), known["sku"].where(known["shop_id"].notna(), products).astype("str")
    is_unwritable = skus.notna() & ((skus != products) | (skus != as_text(skus)))
    if is_unwritable.any() and ids.notna().all():
        return pd.DataFrame({"ID": ids})
    keys = pd.DataFrame({"ID": ids.where(skus.isna()), "SKU": skus.mask(is_unwritable)})
    return keys if keys["ID"].notna().any() else keys[["SKU"]]


def _price_columns(slots: pd.DataFrame, sale: Sale) -> pd.DataFrame:
    """A bare end date is read as that day's first second, which would end the sale a day early."""
    first, last = (slots[name].map(date_of, na_action="ignore") for name in ("from_day", "to_day"))
    columns = {
        "Regular price": sale.money(slots["regular"]),
        "Sale price": sale.money(slots["sale"]),
        "Date sale price starts": first.map(lambda day: f"{day} 00:00:00", na_action="ignore"),
        "Date sale price ends": last.map(lambda day: f"{min(day, OPEN_END)} 23:59:59", na_action="ignore"),
    }
    return pd.DataFrame(columns)

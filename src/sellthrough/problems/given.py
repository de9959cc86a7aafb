"""The inputs as they were read. Sales and prices are long, so they stay with the engine and are asked in SQL."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import pandas as pd

from sellthrough.engine.relations import to_pandas
from sellthrough.inputs.sheet import NOTE_TYPES
from sellthrough.settings.tables import HISTORY_TABLES
from sellthrough.settings.variables import Settings

_PRODUCTS = """
    select product_id, location_id, product_group, department, style_id, full_price, current_price, sale_price,
        unit_cost, stock_units, upper(currency) as currency, source_row
    from {products} where severity is null"""
_SOLD = """
    select product_id, location_id, count(*) as count, min(source_row) as source_row, sum(units_sold) as units,
        max(week) filter (where units_sold is not null) as last_date,
        min(dayofweek(week)) filter (where units_sold is not null) as least_weekday,
        max(dayofweek(week)) filter (where units_sold is not null) as most_weekday
    from {sales} where product_id is not null group by product_id, location_id"""


class SalesEnd(NamedTuple):
    last_date: pd.Timestamp  # NaT if no sale is of a product in the catalogue
    is_weekly: bool


@dataclass(frozen=True)
class Given:
    session: Any
    settings: Settings
    relations: dict[str, str]  # the name of each raw table of the history, by input
    levers: pd.DataFrame  # the rows and notes of all other inputs

    def query(self, sql: str) -> pd.DataFrame:
        """`sql` runs on every engine, and names an input in braces."""
        return to_pandas(self.session.sql(sql.format_map(self.relations)))

    def lever(self, table: str) -> pd.DataFrame:
        return self.levers[(self.levers["input"] == table) & self.levers["severity"].isna()]

    def notes_of(self, table: str, severity: str) -> pd.DataFrame:
        return self.notes[(self.notes["input"] == table) & (self.notes["severity"] == severity)]

    @cached_property
    def notes(self) -> pd.DataFrame:
        of_history = self.query(
            " union all ".join(
                f"select '{table}' as input, {', '.join(NOTE_TYPES)} from {{{table}}} where severity is not null"
                for table in HISTORY_TABLES
            )
        )
        of_levers = self.levers.reindex(columns=of_history.columns).dropna(subset="severity")
        return pd.concat([of_history, of_levers], ignore_index=True)

    @cached_property
    def is_by_location(self) -> bool:
        """Where only one of products and sales has locations, it is summed over them."""
        located = (f"select count(location_id) as count from {{{table}}}" for table in ("products", "sales"))
        return bool(self.query(" union all ".join(located))["count"].all())

    @cached_property
    def products(self) -> pd.DataFrame:
        return self.query(_PRODUCTS).dropna(subset="product_id")

    @cached_property
    def locations(self) -> pd.DataFrame:
        rows = self.query("select * from {locations} where severity is null and location_id is not null")
        rows = rows.assign(price_zone=rows["price_zone"].fillna("all"), currency=rows["currency"].str.upper())
        return rows.sort_values("source_row")

    @cached_property
    def catalogue(self) -> pd.DataFrame:
        """The products with the location, zone and group that the plan will give them."""
        rows = self.products
        places = rows["location_id"].where(pd.Series(self.is_by_location, rows.index))
        zones = self.locations.drop_duplicates("location_id").set_index("location_id")["price_zone"]
        styles = rows.dropna(subset="style_id").sort_values("product_group").drop_duplicates("style_id")
        groups = styles.set_index("style_id")["product_group"].reindex(rows["style_id"]).set_axis(rows.index)
        groups = groups.fillna(rows["product_group"]).fillna("all")
        departments = rows.dropna(subset="style_id").sort_values("department").drop_duplicates("style_id")
        departments = departments.set_index("style_id")["department"].reindex(rows["style_id"]).set_axis(rows.index)
        return rows.assign(
            department=departments.fillna(rows["department"]) if rows["department"].notna().any() else groups,
            location_id=places,
            price_zone=zones.reindex(places).set_axis(rows.index).fillna("all").where(places.notna()),
            product_group=groups,
        )

    @cached_property
    def sold(self) -> pd.DataFrame:
        """The sales of each product and location. `is_listed` if the catalogue has a row for them."""
        key = ["product_id", "location_id"] if self.is_by_location else ["product_id"]
        rows = self.query(_SOLD).merge(self.catalogue[key].drop_duplicates(), how="left", indicator=True)
        return rows.assign(is_listed=rows.pop("_merge") == "both")

    @cached_property
    def sales_end(self) -> SalesEnd:
        sold = self.sold[self.sold["is_listed"]]
        is_weekly = bool(sold["least_weekday"].min() == sold["most_weekday"].max())
        return SalesEnd(sold["last_date"].max() + pd.Timedelta(days=6 * is_weekly), is_weekly)

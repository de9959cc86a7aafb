from typing import Any

from sellthrough.builds.handover import HANDOVER_TYPES, hand_over_plan
from sellthrough.engine.models import returns


@returns(HANDOVER_TYPES)
def model(dbt: Any, session: Any) -> Any:
    settings = dbt.ref("sellthrough__settings")
    record = dbt.ref("sellthrough__build_record")
    checksum = dbt.ref("sellthrough__plan_checksum")
    ledger = dbt.ref("raw_sellthrough__ledger")
    timeline = dbt.ref("int_sellthrough__timeline")
    currency = dbt.ref("int_sellthrough__currency")
    markets = dbt.ref("int_sellthrough__markets")
    events = dbt.ref("int_sellthrough__events")
    runs = dbt.ref("int_sellthrough__published_events")
    terms = dbt.ref("int_sellthrough__publishable_events")
    products = dbt.ref("int_sellthrough__publishable_products")
    checked = dbt.ref("int_sellthrough__checked_products")
    # Through this ref, the Parquet copies are written and the tests are in the record by now.
    dbt.ref("sellthrough__plan_tested")
    return hand_over_plan(
        session,
        sellthrough__settings=settings,
        sellthrough__build_record=record,
        sellthrough__plan_checksum=checksum,
        raw_sellthrough__ledger=ledger,
        int_sellthrough__timeline=timeline,
        int_sellthrough__currency=currency,
        int_sellthrough__markets=markets,
        int_sellthrough__events=events,
        int_sellthrough__published_events=runs,
        int_sellthrough__publishable_events=terms,
        int_sellthrough__publishable_products=products,
        int_sellthrough__checked_products=checked,
    )

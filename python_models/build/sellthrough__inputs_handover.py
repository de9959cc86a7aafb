from typing import Any

from sellthrough.builds.handover import HANDOVER_TYPES, hand_over_inputs
from sellthrough.engine.models import returns


@returns(HANDOVER_TYPES)
def model(dbt: Any, session: Any) -> Any:
    settings = dbt.ref("sellthrough__settings")
    products = dbt.ref("raw_sellthrough__products")
    sales = dbt.ref("raw_sellthrough__sales")
    prices = dbt.ref("raw_sellthrough__prices")
    locations = dbt.ref("raw_sellthrough__locations")
    events = dbt.ref("raw_sellthrough__events")
    cover_bands = dbt.ref("raw_sellthrough__cover_bands")
    group_targets = dbt.ref("raw_sellthrough__group_targets")
    inclusions = dbt.ref("raw_sellthrough__inclusions")
    exclusions = dbt.ref("raw_sellthrough__exclusions")
    overrides = dbt.ref("raw_sellthrough__overrides")
    price_reviews = dbt.ref("raw_sellthrough__price_reviews")
    return hand_over_inputs(
        session,
        settings,
        products=products,
        sales=sales,
        prices=prices,
        locations=locations,
        events=events,
        cover_bands=cover_bands,
        group_targets=group_targets,
        inclusions=inclusions,
        exclusions=exclusions,
        overrides=overrides,
        price_reviews=price_reviews,
    )

"""The last step of the history: Parquet copies of the tables that a replan leaves alone."""

from typing import Any

from sellthrough.builds.copies import write_copies
from sellthrough.builds.gates import Build
from sellthrough.builds.history import history_step
from sellthrough.builds.record import STEP_TYPES
from sellthrough.engine.models import returns
from sellthrough.engine.relations import to_pandas


@returns(STEP_TYPES)
def model(dbt: Any, session: Any) -> Any:
    settings = dbt.ref("sellthrough__settings")
    weekly_sales = dbt.ref("weekly_sales")
    fold_forecasts = dbt.ref("fold_forecasts")
    fold_scores = dbt.ref("fold_scores")
    horizon_scores = dbt.ref("horizon_scores")
    range_coverage = dbt.ref("range_coverage")
    demand_model = dbt.ref("demand_model")
    price_response = dbt.ref("price_response")
    response_checks = dbt.ref("response_checks")
    promotion_effects = dbt.ref("promotion_effects")
    feature_importance = dbt.ref("feature_importance")
    event_results = dbt.ref("event_results")
    online_scores = dbt.ref("online_scores")
    event_uplift = dbt.ref("event_uplift")
    programme_uplift = dbt.ref("programme_uplift")
    programme_needs = dbt.ref("programme_needs")
    runs = dbt.ref("int_sellthrough__published_events")
    # With these, it comes after every table that a replan reads and does not build.
    dbt.ref("int_sellthrough__depth_errors")
    dbt.ref("int_sellthrough__stock_position")
    dbt.ref("int_sellthrough__sales_findings")
    dbt.ref("int_sellthrough__trial_noise")
    dbt.ref("sellthrough__build_record")
    build = Build(session, settings)
    write_copies(
        build.settings.output_dir,
        weekly_sales=weekly_sales,
        fold_forecasts=fold_forecasts,
        fold_scores=fold_scores,
        horizon_scores=horizon_scores,
        range_coverage=range_coverage,
        demand_model=demand_model,
        price_response=price_response,
        response_checks=response_checks,
        promotion_effects=promotion_effects,
        feature_importance=feature_importance,
        event_results=event_results,
        online_scores=online_scores,
        event_uplift=event_uplift,
        programme_uplift=programme_uplift,
        programme_needs=programme_needs,
    )
    return history_step(build, to_pandas(runs))

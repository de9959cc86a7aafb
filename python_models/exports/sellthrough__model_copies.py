"""Parquet copies of the tables about the demand model."""

from typing import Any

from sellthrough.engine.frames import read_settings, to_engine
from sellthrough.exports.copies import write_copies


def model(dbt: Any, session: Any) -> Any:
    settings = dbt.ref("sellthrough__settings")
    fold_forecasts = dbt.ref("fold_forecasts")
    fold_scores = dbt.ref("fold_scores")
    horizon_scores = dbt.ref("horizon_scores")
    range_coverage = dbt.ref("range_coverage")
    demand_model = dbt.ref("demand_model")
    price_response = dbt.ref("price_response")
    feature_importance = dbt.ref("feature_importance")
    written = write_copies(
        read_settings(settings).output_dir,
        fold_forecasts=fold_forecasts,
        fold_scores=fold_scores,
        horizon_scores=horizon_scores,
        range_coverage=range_coverage,
        demand_model=demand_model,
        price_response=price_response,
        feature_importance=feature_importance,
    )
    return to_engine(session, written)

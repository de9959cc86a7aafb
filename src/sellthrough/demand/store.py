"""A trained model as JSON text. It holds no pickle, so loading one runs no code."""

import json
from dataclasses import dataclass, fields, is_dataclass
from functools import lru_cache
from typing import Any

import lightgbm as lgb
import numpy as np
import pandas as pd

from sellthrough.common.arrays import Floats, floats
from sellthrough.demand.base_rate import BaseRate
from sellthrough.demand.curve import Curve
from sellthrough.demand.drift import Drift
from sellthrough.demand.encoding import Encoding
from sellthrough.demand.paper import PaperModel
from sellthrough.demand.point import PointForecast
from sellthrough.demand.split import SplitModel
from sellthrough.demand.spread import Spread

DemandModel = PaperModel | SplitModel


@dataclass(frozen=True)
class Trained:
    model: DemandModel
    drift: Drift
    is_stock_a_cap: bool  # not so where deliveries often let a week sell more than it opened with

    def stock_cap(self, rows: pd.DataFrame) -> Floats:
        """The most that each past week could have sold; NaN for no limit."""
        return floats(rows["opening_stock"]) * (1 if self.is_stock_a_cap else np.nan)


_PARTS = {
    part.__name__: part
    for part in (BaseRate, Curve, Drift, Encoding, PaperModel, PointForecast, SplitModel, Spread, Trained)
}


def dump_model(model: Trained) -> str:
    return json.dumps(model, default=_encode)


@lru_cache(maxsize=16)
def load_model(text: str) -> Trained:
    return json.loads(text, object_hook=_decode)


def _encode(part: Any) -> dict[str, Any]:
    if isinstance(part, lgb.Booster):
        return {"@trees": part.model_to_string()}
    if is_dataclass(part):
        return {
            "@part": type(part).__name__,
            **{field.name: getattr(part, field.name) for field in fields(part)},
        }
    return {"@array": np.asarray(part).tolist()}


def _decode(part: dict[str, Any]) -> Any:
    if "@trees" in part:
        return lgb.Booster(model_str=part["@trees"])
    if "@array" in part:
        return np.array(part["@array"])
    return _PARTS[part.pop("@part")](**part) if "@part" in part else part

import fcntl
import json

import pandas as pd
import pytest
from shops import Shop, event

from benchmarks.replay import compile_models


def once(tmp_path_factory, worker_id, name, make):
    """The folder of something that is made once for all workers. `make` fills it, and returns a text to keep."""
    base = tmp_path_factory.getbasetemp()
    folder = (base if worker_id == "master" else base.parent) / name
    folder.mkdir(exist_ok=True)
    with (folder / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (folder / "built").exists():
            (folder / "built").write_text(make(folder))
    return folder


@pytest.fixture(scope="session")
def demo(tmp_path_factory, worker_id):
    """The demo, built with all its dbt tests. Tests must not change it."""
    folder = once(tmp_path_factory, worker_id, "demo", lambda folder: Shop(folder, is_demo=True).build())
    return Shop(folder, is_demo=True)


@pytest.fixture(scope="session")
def models(tmp_path_factory, worker_id):
    """The compiled project, for a Replay of any shop whose one attribute is `vendor`."""
    ids = [f"p{number}" for number in range(20)]
    tables = {
        "products": pd.DataFrame({"product_id": ids, "full_price": 10, "stock_units": 200, "vendor": "Acme"}),
        "sales": pd.DataFrame({"product_id": ids, "week": "2024-01-01", "units_sold": range(1, 21)}),
        "events": pd.DataFrame([event()]),
    }
    folder = once(tmp_path_factory, worker_id, "models", lambda _: json.dumps(compile_models(tables)))
    return json.loads((folder / "built").read_text())

import fcntl

import pytest
from shops import Shop


@pytest.fixture(scope="session")
def demo(tmp_path_factory, worker_id):
    """The demo, built once for all workers with all its dbt tests. Tests must not change it."""
    base = tmp_path_factory.getbasetemp()
    folder = (base if worker_id == "master" else base.parent) / "demo"
    shop = Shop(folder, is_demo=True)
    with (folder / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (folder / "built").exists():
            (folder / "built").write_text(shop.build())
    return shop

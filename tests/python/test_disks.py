"""A disk that fills, and one that can neither rename nor link, as a mounted object store."""

import errno
import os
import resource
import signal
from contextlib import contextmanager

import pandas as pd
import pytest

from sellthrough.common.errors import SellthroughError
from sellthrough.common.files import replacing
from sellthrough.ledger.store import append, read_ledger


@contextmanager
def room_for(size):
    """No file of this process can grow past so many bytes."""
    limits, handler = resource.getrlimit(resource.RLIMIT_FSIZE), signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        signal.signal(signal.SIGXFSZ, handler)


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize("size", [100, 4000])
@pytest.mark.parametrize("model", ["sellthrough__exports", "sellthrough__plan_copies"])
def test_an_export_to_a_full_disk_says_so_and_leaves_every_file_as_it_was(corner, model, size):
    corner.plan("a", 2)
    corner.publish("a")
    corner.build()
    before = contents(corner.folder)
    corner.outdate(model)
    with pytest.raises(SellthroughError, match=r"The disk is full .* Free some space"), room_for(size):
        corner.table(model)
    assert contents(corner.folder) == before
    corner.build()
    assert corner.file("a/woocommerce.csv")


def test_a_full_disk_is_not_blamed_on_the_input(corner):
    # The reader first copies such a file into UTF-8.
    pd.read_parquet(corner.folder / "sales.parquet").to_csv(corner.folder / "sales.csv", index=False, encoding="utf-16")
    (corner.folder / "sales.parquet").unlink()
    corner.reread("sales")
    corner.table("raw_sellthrough__products")
    with pytest.raises(SellthroughError, match="The disk is full"), room_for(100):
        corner.table("raw_sellthrough__sales")


def test_the_loop_runs_where_nothing_can_be_renamed_or_linked(corner, monkeypatch):
    def refuse(*_, **__):
        raise OSError(errno.ENOSYS, os.strerror(errno.ENOSYS))

    for name in ("rename", "replace", "link"):
        monkeypatch.setattr(os, name, refuse)
    plan = corner.plan("a", 2)
    corner.publish("a")
    corner.build()
    (entry,) = read_ledger(corner.folder / "ledger")
    assert append(corner.folder / "ledger", 1, entry) is None and len(corner.file("a/woocommerce.csv")) == len(plan)
    assert corner.folders() == ["a"] and not list(corner.folder.rglob("*.part"))


def test_a_folder_that_a_kill_left_aside_comes_back(tmp_path):
    (tmp_path / ".plan.old").mkdir()
    (tmp_path / ".plan.old" / "part").write_text("the last plan")
    with pytest.raises(ZeroDivisionError), replacing(tmp_path / "plan"):
        raise ZeroDivisionError
    assert (tmp_path / "plan" / "part").read_text() == "the last plan"

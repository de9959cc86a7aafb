"""The commands, after a build whose warehouse they cannot open. tests/spark runs the same on Spark."""

import duckdb
import pandas as pd
import pytest

from sellthrough.builds.handover import hand_over_settings, has_handover
from sellthrough.builds.warehouse import open_handover
from sellthrough.commands.cli import main
from sellthrough.exports.report.data import gather
from sellthrough.ledger.store import read_ledger


def hand_over(corner, is_finished=True):
    """A replay's warehouse is in memory, so its models hand over as they do on Spark."""
    corner.outdate(*(f"sellthrough__{name}" for name in ("settings", "plan_gate", "history_copies", "plan_copies")))
    corner.build() if is_finished else corner.table("input_problems")


@pytest.fixture
def command(corner, capsys, monkeypatch):
    """Run in the project, with no flag."""
    monkeypatch.chdir(corner.folder)
    monkeypatch.delenv("SELLTHROUGH_DB", raising=False)
    return lambda *arguments: main(list(arguments)) or capsys.readouterr().out


def test_the_commands_read_the_handover_as_they_would_the_warehouse(corner, command):
    plan = corner.plan("a", 2)
    hand_over(corner)
    with open_handover(corner.folder / "output") as handover:
        ours, theirs = gather(corner.warehouse), gather(handover)
    assert all(ours[name] == theirs[name] for name in ("styles", "details", "events", "reading", "problems", "doubt"))
    assert "report.html" in command("report") and "Published a" in command("publish", "a")
    published = pd.DataFrame(dict(read_ledger(corner.folder / "ledger")[0].products)).dropna(subset="price")
    assert published.set_index("product_id").price.to_dict() == plan.price.to_dict()
    assert "Withdrew" in command("withdraw", "a")


def test_an_unfinished_build_and_a_changed_file_leave_nothing_to_publish(corner, command):
    corner.plan("a", 2)
    hand_over(corner, is_finished=False)
    with pytest.raises(SystemExit, match="stopped before it had a tested plan"):
        command("publish", "a")
    command("report")
    assert "stopped before" in (corner.folder / "output" / "report.html").read_text()
    hand_over(corner)
    corner.sell()
    with pytest.raises(SystemExit, match="sales changed after it was built"):
        command("publish", "a")


def test_a_warehouse_beside_a_handover_in_another_folder_is_no_reason_to_guess(corner, demo, command, monkeypatch):
    corner.plan("a", 2)
    hand_over(corner)
    monkeypatch.setenv("SELLTHROUGH_DB", str(demo.database))
    with pytest.raises(SystemExit, match="two builds"):
        command("publish", "a")
    assert "Published a" in command("publish", "a", "--output-dir", "output")


def test_a_build_into_a_duckdb_file_takes_the_place_of_a_handover(corner, tmp_path, command):
    corner.plan("a", 2)
    hand_over(corner)
    with duckdb.connect(tmp_path / "other.duckdb") as session:
        hand_over_settings(session, corner.table("sellthrough__settings").iloc[0].to_dict())
    assert not has_handover(corner.folder / "output")
    with pytest.raises(SystemExit, match="There is no warehouse"):
        command("publish", "a")

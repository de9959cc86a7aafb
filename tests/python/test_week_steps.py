"""What `sellthrough week` asks of dbt, and makes of its results. Neither dbt nor the other commands run."""

from contextlib import nullcontext

import pytest

from sellthrough.commands import week


@pytest.fixture
def asked(tmp_path, monkeypatch):
    commands = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(week, "_dbt", lambda given, last_build, *arguments: commands.append(arguments))
    for step in ("plan_lines", "publish", "report"):
        monkeypatch.setattr(week, step, lambda *_: "")
    return commands


def test_a_week_whose_last_step_wrote_no_files_has_failed(asked):
    code, summary = week.week("{}", [], False, nullcontext)
    assert code == week.FAILED and "No upload files were written" in summary


def test_the_replan_after_publishing_leaves_out_the_backtest(asked):
    week.week("{backtest_from: 2026-10-05}", ["clear"], False, nullcontext)
    assert ["sellthrough__backtest_paths+" in arguments for arguments in asked] == [False, True, False]

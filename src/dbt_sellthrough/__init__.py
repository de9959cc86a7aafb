"""Make `dbt retry` read the inputs again. dbt imports every installed module whose name starts with `dbt_`.

A retry runs only what failed or was skipped. A bad input is read without failing, so that one build can report
every fault, and the step that then fails would only find the same faults again. So if any part of Sellthrough is
retried, all of it that the last command ran is. Models that are already trained are kept, as in any build.
"""

from typing import Any

from dbt.artifacts.schemas.results import NodeStatus
from dbt.selected_resources import set_selected_resources
from dbt.task import retry

PACKAGE = "sellthrough"


def _widen_retries() -> None:
    run = retry.RetryTask.run

    def run_all_of_ours(task: Any) -> Any:
        ours = [result for result in task.previous_results.results if result.unique_id.split(".")[1] == PACKAGE]
        ours = [result for result in ours if not result.unique_id.startswith("operation.")]
        if any(result.status in retry.RETRYABLE_STATUSES for result in ours):
            for result in ours:
                result.status = NodeStatus.Skipped  # in memory alone
            set_selected_resources({result.unique_id for result in ours})  # which a retry leaves unset
        return run(task)

    retry.RetryTask.run = run_all_of_ours  # type: ignore[method-assign,assignment]


_widen_retries()

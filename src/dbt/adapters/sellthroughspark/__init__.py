"""dbt-spark, able to run Python models in its own session. By itself it sends them only to Databricks."""

import os
import sys
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from dbt.adapters.base import AdapterPlugin, BaseRelation, PythonJobHelper, available
from dbt.adapters.spark import SparkAdapter, SparkConnectionManager, SparkCredentials
from dbt_common.exceptions import DbtRuntimeError

from sellthrough.common.errors import SellthroughError

TYPE = "sellthroughspark"


@dataclass
class SessionCredentials(SparkCredentials):
    @property
    def type(self) -> str:
        return TYPE


class SessionConnectionManager(SparkConnectionManager):
    TYPE = TYPE

    @classmethod
    def open(cls, connection: Any) -> Any:
        # Executors need the Python that has the library, which is seldom the first on their PATH.
        os.environ.setdefault("PYSPARK_PYTHON", sys.executable)
        # PySpark says this as it loads. It is about its pandas bridge, and frames cross as Arrow instead.
        warnings.filterwarnings("ignore", "PySpark does not yet fully support pandas")
        return super().open(connection)


class SessionJobHelper(PythonJobHelper):
    def __init__(self, parsed_model: dict[str, Any], credential: SparkCredentials) -> None:
        self._name = parsed_model["alias"]

    def submit(self, compiled_code: str) -> None:
        from pyspark.sql import SparkSession

        # dbt has run SQL by now, so this is the session that the profile configured.
        session = SparkSession.builder.getOrCreate()
        try:
            exec(compile(compiled_code, self._name, "exec"), {"spark": session, "__name__": self._name})
        except SellthroughError as error:
            raise DbtRuntimeError(str(error)) from None


class SellthroughSparkAdapter(SparkAdapter):
    """dbt finds an adapter's package by its class name."""

    ConnectionManager = SessionConnectionManager

    @available
    def clear_place(self, relation: BaseRelation) -> None:
        """A killed build may have left a table of this name, or files with no table, which Spark will not overwrite."""
        from pyspark.sql import SparkSession

        if self.get_relation("", str(relation.schema), str(relation.identifier)):
            self.drop_relation(relation)
        session: Any = SparkSession.builder.getOrCreate()
        state = session._jsparkSession.sessionState()
        name = state.sqlParser().parseTableIdentifier(str(relation))
        folder = session._jvm.org.apache.hadoop.fs.Path(state.catalog().defaultTablePath(name))
        disk = folder.getFileSystem(state.newHadoopConf())
        if disk.exists(folder) and not state.catalog().tableExists(name):
            disk.delete(folder, True)

    @property
    def default_python_submission_method(self) -> str:
        return "session"

    @property
    def python_submission_helpers(self) -> dict[str, type[PythonJobHelper]]:
        return {**super().python_submission_helpers, "session": SessionJobHelper}


Plugin = AdapterPlugin(
    adapter=SellthroughSparkAdapter,  # type: ignore[arg-type]
    credentials=SessionCredentials,
    include_path=str(Path(__file__).parents[2] / "include" / TYPE),
    dependencies=["spark"],
)

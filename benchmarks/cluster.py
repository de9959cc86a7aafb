"""A Spark cluster on this machine: a driver, and two executors in processes of their own."""

import os
import subprocess
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import psutil

from benchmarks.replay import dbt_command

# Three JVMs share few cores, so none should spend them on deep compilation or parallel collection.
_JAVA = "-XX:TieredStopAtLevel=1 -XX:ReservedCodeCacheSize=240m -XX:+UseSerialGC"
_SETTINGS = {
    "spark.driver.host": "127.0.0.1",
    "spark.driver.memory": "2g",
    "spark.executor.memory": "2g",
    "spark.log.level": "WARN",
    "spark.ui.enabled": "false",
    "spark.ui.showConsoleProgress": "false",
    "spark.sql.shuffle.partitions": "2",
    "spark.locality.wait": "0",
    "spark.driver.extraJavaOptions": _JAVA,
    "spark.executor.extraJavaOptions": _JAVA,
}


def start_build(
    folder: Path, *arguments: str, settings: Mapping[str, str] = {}, **variables: Any
) -> subprocess.Popen[str]:
    """Start dbt on Spark, with its catalog in `folder`. Its output is piped. `settings` are Spark's."""
    (folder / "conf").mkdir(parents=True, exist_ok=True)
    settings = {**_SETTINGS, **settings, "spark.local.dir": str(folder / "scratch")}
    (folder / "conf" / "spark-defaults.conf").write_text("".join(f"{key} {value}\n" for key, value in settings.items()))
    environment = os.environ | {
        "SELLTHROUGH_SPARK_MASTER": settings.get("spark.master", "local-cluster[2,1,2048]"),
        "SPARK_CONF_DIR": str(folder / "conf"),
        "SPARK_LOCAL_IP": "127.0.0.1",
        "SPARK_SCALA_VERSION": "2.13",
    }
    command = dbt_command(folder, *arguments, "--target", "spark", **variables)
    return subprocess.Popen(
        command, cwd=folder, env=environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    )


def java_processes(build: subprocess.Popen[str], main_class: str) -> list[psutil.Process]:
    """Only among the build's own descendants."""
    found = []
    for process in psutil.Process(build.pid).children(recursive=True):
        try:
            if any(word.endswith(main_class) for word in process.cmdline()):
                found.append(process)
        except psutil.Error:  # it has just ended
            continue
    return found

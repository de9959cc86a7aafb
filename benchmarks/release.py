"""An earlier commit's checkout, to time beside this one."""

import compileall
import io
import subprocess
import tarfile
from pathlib import Path
from typing import Any

from benchmarks.replay import ROOT, dbt_command


def check_out(commit: str, folder: Path) -> Path:
    archive = subprocess.run(["git", "archive", commit], cwd=ROOT, check=True, capture_output=True).stdout
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
    compileall.compile_dir(folder / "src", quiet=1)  # as an installed library is
    return folder


def build_command(project: Path, folder: Path, *arguments: str, **variables: Any) -> list[str]:
    """With that checkout's models and library."""
    folder.mkdir(exist_ok=True)
    words = dbt_command(folder, "build", *arguments, **variables)
    return ["env", f"PYTHONPATH={project / 'src'}", *(str(project) if word == str(ROOT) else word for word in words)]

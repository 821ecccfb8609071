"""Wall time and peak memory of a whole process. Linux and macOS only."""

import os
import shutil
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

_MAXRSS_BYTES = 1 if sys.platform == "darwin" else 1024
# An installed package has its bytecode, so a checkout must be allowed to keep it too.
_AS_INSTALLED = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}


@dataclass(frozen=True, order=True)
class Cost:
    seconds: float
    gigabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s, {self.gigabytes:.2f} GB"


def python(*arguments: object, cwd: Path | None = None, **environment: object) -> Cost:
    start = time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, *map(str, arguments)],
        cwd=cwd,
        env=_AS_INSTALLED | {name: str(value) for name, value in environment.items()},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    assert process.stdout
    printed = process.stdout.read()
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{arguments} failed:\n{printed}")
    return Cost(time.perf_counter() - start, usage.ru_maxrss * _MAXRSS_BYTES / 1e9)


def median(run: Callable[[], Cost], repeats: int) -> Cost:
    return sorted(run() for _ in range(repeats))[repeats // 2]


def build(study: Path, out: Path, *flags: str, keep_cache: bool = False) -> Cost:
    """Without `keep_cache`, every file is checksummed, read and tabulated again."""
    if not keep_cache:
        shutil.rmtree(out / "cache", ignore_errors=True)
    return python("-m", "natalis", "build", study, "--out", out, *flags)

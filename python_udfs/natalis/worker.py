"""A second Python process for the estimators, since dbt keeps the first one's interpreter busy.

`multiprocessing` would import the main module again: all of dbt, or a user's own script.
"""

import contextlib
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from importlib import import_module
from typing import Any, TypeVar

from natalis.interpreter import prepare_process

Result = TypeVar("Result")
_PATIENCE_SECONDS = 0.3


class Worker:
    """Runs one call at a time, once started. It ends when it is closed, or with this process."""

    def __init__(self) -> None:
        self._busy = threading.Lock()
        self._process: subprocess.Popen[bytes] | None = None

    @property
    def is_running(self) -> bool:
        return self._process is not None

    def start(self, *preloaded_modules: str) -> None:
        self.close()
        with contextlib.suppress(OSError):  # Without it, the build is only slower.
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", __name__, *preloaded_modules],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
                start_new_session=True,  # Ctrl-C is for this process to answer.
            )

    def run(self, function: Callable[..., Result], *arguments: Any) -> Result:
        """If the other process stays busy or fails, this one makes the call."""
        if self._busy.acquire(timeout=_PATIENCE_SECONDS):
            try:
                if (process := self._process) and process.stdin and process.stdout:
                    process.stdin.write(pickle.dumps((function, arguments)))
                    process.stdin.flush()
                    result: Result = pickle.load(process.stdout)
                    return result
            except (OSError, EOFError, pickle.UnpicklingError):
                self.close()
            except BaseException:
                self.close()  # The next call would read the reply to this one.
                raise
            finally:
                self._busy.release()
        return function(*arguments)

    def close(self) -> None:
        process, self._process = self._process, None
        if process:
            with contextlib.suppress(OSError), process:
                process.kill()


def _serve(preloaded_modules: list[str]) -> None:
    requests, replies = sys.stdin.buffer, sys.stdout.buffer
    sys.stdout = sys.stderr
    prepare_process()
    for module in preloaded_modules:
        import_module(module)
    while True:
        function, arguments = pickle.load(requests)
        replies.write(pickle.dumps(function(*arguments)))
        replies.flush()


if __name__ == "__main__":
    # The first process has ended, or will meet the same error and report it.
    with contextlib.suppress(BaseException):
        _serve(sys.argv[1:])
    os._exit(0)

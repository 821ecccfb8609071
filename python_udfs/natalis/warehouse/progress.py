"""One line of progress on standard error, with the time so far."""

import shutil
import sys
import threading
import time

_LOG_EVERY_SECONDS = 5


class Progress:
    """A terminal's line is rewritten each second; a log gets a new one every few seconds."""

    def __init__(self, in_place: bool) -> None:
        self._in_place = in_place
        self._message = ""
        self._start = time.monotonic()
        self._done = threading.Event()
        self._ticker = threading.Thread(target=self._tick, daemon=True)

    def __enter__(self) -> "Progress":
        self._ticker.start()
        return self

    def __exit__(self, *exception: object) -> None:
        self._done.set()
        self._ticker.join()
        if self._in_place:
            self._overwrite("")

    def __call__(self, message: str) -> None:
        is_first, self._message = not self._message, message
        if self._in_place or is_first:
            self._show()

    def _tick(self) -> None:
        while not self._done.wait(1 if self._in_place else _LOG_EVERY_SECONDS):
            self._show()

    def _show(self) -> None:
        line = f"[{time.monotonic() - self._start:4.0f} s] {self._message}"
        if self._in_place:
            self._overwrite(line)
        else:
            print(line, file=sys.stderr, flush=True)

    def _overwrite(self, line: str) -> None:
        width = shutil.get_terminal_size().columns - 1
        print(f"\r{line:<{width}.{width}}\r", end="", file=sys.stderr, flush=True)

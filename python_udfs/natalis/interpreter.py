"""Settings of the Python process that a build runs in."""

import atexit
import gc


def collect_garbage_rarely() -> None:
    """dbt makes millions of long-lived objects, and Python would keep going through them all."""
    gc.set_threshold(200_000, 20, 100)
    atexit.register(gc.freeze)

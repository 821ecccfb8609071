"""Failures that the user can mend."""

from collections.abc import Iterator
from contextlib import contextmanager

import duckdb


class NatalisError(Exception):
    """A failure whose message says all that is needed, and so is shown without a traceback."""


class InputError(NatalisError):
    """Bad input. The message names the file, the place in it and the remedy."""


@contextmanager
def explained() -> Iterator[None]:
    """Turn a full disk, a lack of memory or a denied file into a message with its remedy."""
    try:
        yield
    except (MemoryError, duckdb.OutOfMemoryException) as error:
        raise NatalisError(
            f"Out of memory ({_first_line(error)}). Raise `memory_limit`, lower `threads`, "
            "or name a larger `spill_directory` under `resources` in the study file."
        ) from error
    except (OSError, duckdb.IOException, duckdb.TransactionException) as error:
        raise file_failure(_first_line(error)) from error


def file_failure(cause: str) -> NatalisError:
    return NatalisError(
        f"A file could not be read or written ({cause}). "
        "Check the free disk space and the permissions, and build again."
    )


def _first_line(error: BaseException) -> str:
    return str(error).partition("\n")[0]

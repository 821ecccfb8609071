"""What `natalis build` prints when it is done."""

from pathlib import Path


def headlines(out: Path) -> str:
    return f"Results: {out / 'results.duckdb'}"

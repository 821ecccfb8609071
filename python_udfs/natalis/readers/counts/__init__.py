"""Counts given as tables, and life tables."""

from natalis.readers.counts.reader import read_counts

__all__ = ["read_counts"]

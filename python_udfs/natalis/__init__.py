"""Fertility and child-mortality estimates from censuses and surveys."""

__version__ = "0.1.0"

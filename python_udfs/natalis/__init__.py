"""Fertility and child-mortality estimates from censuses and surveys."""

"""One build: its sources, its cached tabulations and the results that it publishes."""

"""Subcommands. Each module has a one-line docstring, `add_arguments(parser)` and `run(options)`.

All are imported at every start, so each imports what is heavy inside `run`.
"""

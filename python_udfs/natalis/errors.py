"""Failures that the user can mend."""


class NatalisError(Exception):
    """A failure whose message says all that is needed, and so is shown without a traceback."""


class InputError(NatalisError):
    """Bad input. The message names the file, the place in it and the remedy."""

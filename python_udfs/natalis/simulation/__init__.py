"""The workings of `natalis.simulate`."""

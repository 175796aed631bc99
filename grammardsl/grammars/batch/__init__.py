"""Runs of any size: the input is cut into blocks, which any process may parse."""

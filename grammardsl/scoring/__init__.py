"""Scores against the reference: counts, deltas and baselines."""

"""Whether a grammar passes: its test lines, its minimums and a baseline."""

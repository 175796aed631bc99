"""Word choice: which of an entry's translations fits, learned from examples."""

"""The table that `extract` would print, and what the last edit did to it."""

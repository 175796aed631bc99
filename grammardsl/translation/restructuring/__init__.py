"""Structural transfer rules, which reshape the source tree before the dictionary sees it."""

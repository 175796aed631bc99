"""Bracketed formats of other tools, and the base chunks of a tree."""

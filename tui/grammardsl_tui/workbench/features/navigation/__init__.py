"""Searching, following names, and changing them in every file."""

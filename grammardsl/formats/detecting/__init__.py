"""Telling a file's format from its first lines."""

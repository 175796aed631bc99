"""The reference editor, and pinned sentences."""

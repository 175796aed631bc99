"""The rule language: from text to checked patterns."""

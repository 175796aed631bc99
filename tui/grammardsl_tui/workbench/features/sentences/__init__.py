"""The sentence list, and the view Output."""

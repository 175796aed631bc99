"""The view Parses."""

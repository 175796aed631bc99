"""The view History, and the report."""

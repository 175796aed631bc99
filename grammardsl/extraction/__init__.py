"""From the last scan's constructs to the rows of a table."""

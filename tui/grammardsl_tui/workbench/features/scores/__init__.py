"""The scores, the top line, and what both are compared with."""

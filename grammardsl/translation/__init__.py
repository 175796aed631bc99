"""The stage after the last scan: a tree of roles, its transfer, and the target's words."""

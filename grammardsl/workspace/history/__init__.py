"""A grammar's past: what each save held and scored, and comparing and restoring those versions."""

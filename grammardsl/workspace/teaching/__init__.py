"""Teaching a shift-reduce scan by example, one confirmed action at a time."""

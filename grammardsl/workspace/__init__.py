"""A grammar being edited against a corpus: all of the workbench's state, and no widgets."""

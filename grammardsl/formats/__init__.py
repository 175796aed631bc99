"""Corpus files: one module for each format, one way in (`corpora`) and one way out (`writing`)."""

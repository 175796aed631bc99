"""Formats with one word a row: CoNLL and its kin, CoNLL-U and WebAnno."""

"""Taggers: the default English one, a learned one and spaCy's, behind one protocol."""

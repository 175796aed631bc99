"""Parsing by analogy with analysed sentences, after Fang's Survey Parser."""

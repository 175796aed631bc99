"""Matching: patterns become automata, which run on one sentence or on a whole corpus."""

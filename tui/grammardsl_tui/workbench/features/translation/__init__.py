"""A grammar that translates: its sentences, stages, scores and errors."""

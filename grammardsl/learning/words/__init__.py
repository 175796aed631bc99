"""Learning constructs that are told by their words: lists, shapes, classes and triggers."""

"""The loop of a grammar that translates: what an edit changed, and why each word is there."""

"""A report on a grammar, for a colleague or as a CI artefact: what it holds, and its page."""

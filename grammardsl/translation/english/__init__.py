"""From a parsed English sentence to its tree of roles."""

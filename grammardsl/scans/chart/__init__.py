"""Chart scans: ambiguous grammars, their parser and their training."""

"""Making grammars from corpora, and improving those that exist."""

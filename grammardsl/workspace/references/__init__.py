"""Making and correcting references: edits to a sentence, and saving them where they belong."""

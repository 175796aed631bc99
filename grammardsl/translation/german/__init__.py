"""German as a target language: its entries, its word forms and its word order."""

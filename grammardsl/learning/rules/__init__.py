"""The search for better rules: suggestions for an author, and learning with nobody watching."""

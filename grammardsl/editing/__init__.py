"""What any editor of a grammar needs, whatever draws it."""

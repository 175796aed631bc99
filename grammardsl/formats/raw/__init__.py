"""Raw text: what is shown of a file, and where its words and sentences end."""

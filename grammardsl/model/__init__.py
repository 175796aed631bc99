"""What a text is: sentences, corpora, layers and tag sets."""

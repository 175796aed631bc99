"""Learning dictionary entries and word choices from pairs of sentences."""

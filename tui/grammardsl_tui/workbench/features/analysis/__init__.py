"""The views Errors, Rules and Find."""

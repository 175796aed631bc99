"""A grammar on disk and running: its manifest, the samples, the cascade and batch runs."""

"""The views Why and Steps."""

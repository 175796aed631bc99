"""The list of scans, and its row of tabs."""

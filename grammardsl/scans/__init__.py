"""The kinds of scan, side by side behind `Scan`."""

"""Plots of any series of points: described once, and drawn in terminal cells or as SVG."""

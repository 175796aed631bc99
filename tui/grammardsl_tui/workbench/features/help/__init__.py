"""The help page, the palette and the theme."""

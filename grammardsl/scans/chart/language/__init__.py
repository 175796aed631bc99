"""From the text of a chart scan to the plain productions that the parser runs."""

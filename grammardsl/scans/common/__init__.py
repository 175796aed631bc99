"""The protocol of a scan, and what several kinds share."""

"""Rule scans: running them, explaining them and doubting them."""

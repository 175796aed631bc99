"""What every layer stands on: diagnostics, limits, decoding, atomic files and plots."""

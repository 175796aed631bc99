"""The Matches view, and what other panes show for an extraction grammar."""

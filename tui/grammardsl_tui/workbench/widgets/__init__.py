"""What features share: kinds of pane, dialogs, inks and keys. It imports no feature."""

"""The editor, with its completion, problems and figures."""

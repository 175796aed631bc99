"""The parts of the screen. A pane only draws what the workspace holds."""

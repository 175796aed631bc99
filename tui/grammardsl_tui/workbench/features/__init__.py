"""A folder for each feature: its panes, its `.tcss`, and `actions.py`, which holds its `FEATURE`.

The bench imports the panes that are always on it, and actions import the bench. So a folder's
`__init__.py` imports nothing.
"""

"""The view Suggest."""

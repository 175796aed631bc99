"""Discourse repair: finishing a parse with what the rest of its document shows (Nasukawa)."""

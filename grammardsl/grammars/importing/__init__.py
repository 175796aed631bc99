"""Grammars written for other tools, turned into scans that give the same trees."""

"""Answers about a grammar: warnings, explanations, error groups, rule statistics and search."""

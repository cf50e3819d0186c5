"""Scores, and the order that they give the rules."""

"""The papers' evaluations, as functions that return tables."""

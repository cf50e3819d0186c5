"""Reasons to doubt a rule. Each kind is one module, and one line in the table in `dossier`."""

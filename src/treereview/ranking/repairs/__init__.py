"""One-step changes to a tree that lead to well-attested rules."""

"""Rules and counts, similarity, equivalence."""

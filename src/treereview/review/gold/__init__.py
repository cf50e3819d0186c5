"""Gold data: samples, agreement between annotators, merging and exports."""

"""Gold data: samples, agreement, merging, exports, the check, the error rate and the report."""

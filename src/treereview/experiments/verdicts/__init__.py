"""What the verdicts show: how well each score does, the error rate, and the report."""

"""Learning the rules that a feature grammar lacks, after Osborne and Bridge 1994."""

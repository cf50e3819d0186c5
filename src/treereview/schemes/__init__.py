"""What is known of an annotation scheme, as TOML data, and its loader."""

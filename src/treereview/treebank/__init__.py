"""Files in, columns out: one module per format, the cache, one tree on demand."""

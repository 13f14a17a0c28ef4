"""`compare`: both sides become rows of one version, which are matched by their keys on disk."""

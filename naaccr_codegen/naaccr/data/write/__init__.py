"""Writers: from a stream of patients to files or Arrow batches."""

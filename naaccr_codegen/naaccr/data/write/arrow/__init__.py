"""Patients as Arrow batches. Needs pyarrow and numpy."""

"""The pieces that readers, steps and writers share."""

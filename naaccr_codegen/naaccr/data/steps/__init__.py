"""The steps between a reader and a writer. `plan.py` has their order."""

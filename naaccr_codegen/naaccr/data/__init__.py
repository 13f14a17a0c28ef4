"""NAACCR data on its way from a reader, through steps, to a writer. `plan.py` joins them."""

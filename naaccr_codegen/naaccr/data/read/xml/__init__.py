"""The readers of NAACCR XML: by record or by column, in one process or in several."""

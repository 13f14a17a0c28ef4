"""The options of `generate` and of the data commands.

Each is declared once, as a field of a dataclass. Its flag, help, keyword, config key, Spark option
and check all come from that declaration.
"""

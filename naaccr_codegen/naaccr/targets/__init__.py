"""The outputs of a NAACCR package."""

#: Each is the module of that name here. Its `output` takes a `Package`.
TARGETS = ("python", "xsd", "json-schema", "layouts", "sql", "sas", "sqlalchemy")
#: Those that are written only when named, each with the outputs that it brings along.
ON_REQUEST = {"sqlalchemy": ("python",)}

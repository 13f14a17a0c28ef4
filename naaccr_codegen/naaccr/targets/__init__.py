"""The outputs of a NAACCR package."""

#: Each is the module of that name here. Its `output` takes a `Package`.
TARGETS = ("python", "xsd", "json-schema", "layouts", "sql", "sas")

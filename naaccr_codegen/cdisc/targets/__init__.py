"""The outputs of a CDISC package."""

#: Each is the module of that name here. Its `output` takes a `Package`.
TARGETS = ("python", "xsd", "layouts")

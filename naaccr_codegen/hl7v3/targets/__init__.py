"""The outputs of an HL7 v3 package."""

#: Each is the module of that name here. Its `output` takes the `TypeTable`.
TARGETS = ("python", "xsd")

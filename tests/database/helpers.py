import traceback

import pytest

from tests.support import read_all

SECRET = "Zebulon"


def root_of(package, **items):
    return package.NaaccrData.from_dict({"recordType": "A"} | items)


def case(package, *tumors, **items):
    return package.Patient.from_dict(items | {"tumors": list(tumors)})


def add(package, connection, *patients, **root):
    return package.database.write(connection, root_of(package, **root), patients)


def patients_in(package, connection, where=None):
    return read_all(package.database.read(connection, where=where))[1]


def refused(kind, work, *arguments, **keywords):
    """The error, which holds the secret nowhere."""
    with pytest.raises(kind) as caught:
        work(*arguments, **keywords)
    error = caught.value
    assert (error.__cause__, error.__context__) == (None, None)
    assert SECRET not in "".join(
        [*traceback.format_exception(error), repr(error), str(vars(error))]
    )
    return error

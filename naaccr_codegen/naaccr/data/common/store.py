"""The values that the thin records of one block have left in Arrow."""

from typing import NamedTuple

from naaccr_codegen.naaccr.data.common.buffers import Array, Vector


class Store(NamedTuple):
    #: The first is empty, and stands for an unset item.
    values: Array
    ids: list[str]
    #: For each of `ids` and each record of the block, the place among `values`.
    places: Vector

    def values_of(self, record: int) -> dict[str, str]:
        places = zip(self.ids, self.places[:, record].tolist(), strict=True)
        return {item_id: self.values[at].as_py() for item_id, at in places if at}

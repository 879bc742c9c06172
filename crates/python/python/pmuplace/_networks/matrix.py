"""A NumPy or SciPy matrix, as Matrix Market text. Its buses are its positions, from 0."""

from typing import Any

from .._errors import InputError
from .._ids import Ids
from .live import Live, is_instance


def recognise(network: Any) -> bool:
    is_sparse = any(is_instance(network, "scipy.sparse", name) for name in ("sparray", "spmatrix"))
    return is_sparse or is_instance(network, "numpy", "ndarray")


def describe(matrix: Any) -> Live:
    import numpy

    if matrix.ndim != 2 or matrix.dtype.kind not in "biufc":
        raise InputError(f"a matrix has numbers in 2 dimensions, not {matrix.dtype} in {matrix.ndim}")
    if isinstance(matrix, numpy.ndarray):
        rows, columns = numpy.nonzero(matrix)
        values = numpy.asarray(matrix)[rows, columns]
    else:
        entries = matrix.tocoo(copy=True)
        entries.sum_duplicates()
        rows, columns, values = entries.row, entries.col, entries.data
    if not numpy.isfinite(values).all():
        raise InputError("this matrix has an entry that is not a finite number")
    cells = zip(rows.tolist(), columns.tolist(), values.astype(complex).tolist(), strict=True)
    lines = [
        "%%MatrixMarket matrix coordinate complex general",
        "% first bus: 0",
        f"{matrix.shape[0]} {matrix.shape[1]} {len(values)}",
        *(f"{row + 1} {column + 1} {value.real!r} {value.imag!r}" for row, column, value in cells),
    ]
    return Live("matrix", "\n".join(lines) + "\n", Ids.of(range(max(matrix.shape))))

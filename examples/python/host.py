"""The problem of ../host.c through ctypes, with NumPy functions as soil laws.

LD_LIBRARY_PATH=$(pkg-config --variable=libdir mlrdd) python3 host.py mlrdd
"""
import sys
from ctypes import CDLL, CFUNCTYPE, POINTER, byref, c_char_p, c_double, c_int, c_int64, c_void_p
from typing import Any, Callable

import numpy as np
from numpy.ctypeslib import as_array, as_ctypes
from numpy.typing import NDArray

Array = NDArray[np.float64]
BOUNDARY_PRESSURE, FIELD_PRESSURE, SCALAR_WATER = 0, 0, 2  # enumerators never change

library = CDLL("libmlrdd.so.0")
library.mlrdd_last_error.restype = c_char_p


def call(name: str, *arguments: Any) -> None:
    """A Python int goes as a C int: wrap counts in c_int64, and reals in c_double."""
    if library["mlrdd_" + name](*arguments) != 0:
        raise RuntimeError(library.mlrdd_last_error().decode())


def law(function: Callable[[Array], tuple[Array, Array]]) -> Any:
    """Makes an mlrdd_law_fn, which must be kept for as long as a solver uses it."""
    def callback(_user: int, n: int, argument: Any, value: Any, slope: Any) -> int:
        try:
            values, slopes = function(as_array(argument, (n,)))
            as_array(value, (n,))[:] = values
            if slope:
                as_array(slope, (n,))[:] = slopes
            return 0
        except BaseException as error:  # ctypes would drop it, and the solver would go on
            library.mlrdd_set_last_error(repr(error).encode())
            return -1

    reals = POINTER(c_double)
    return CFUNCTYPE(c_int, c_void_p, c_int64, reals, reals, reals)(callback)


@law
def saturation(p: Array) -> tuple[Array, Array]:
    s = np.exp(np.minimum(p, 0))
    return s, np.where(p < 0, s, 0)


@law
def permeability(s: Array) -> tuple[Array, Array]:
    return s * s, 2 * s


def main(scheme: str = "mlrdd") -> None:
    mesh, soil, partition, solver = (c_void_p() for _ in range(4))
    call("mesh_create_box", 2, as_ctypes(np.zeros(2)), as_ctypes(np.ones(2)),
         as_ctypes(np.full(2, 32, np.int64)), byref(mesh))
    call("material_create", saturation, permeability, None, byref(soil))
    call("partition_create_balanced", mesh, c_int64(4), byref(partition))
    call("solver_create", mesh, partition, byref(solver))
    call("solver_set_material", solver, None, soil)
    call("solver_set_boundary", solver, b"top", BOUNDARY_PRESSURE, c_double(-0.1))
    call("solver_fill", solver, FIELD_PRESSURE, c_double(-1))
    call("solver_set_option", solver, b"discretization", b"cell")
    call("solver_set_option", solver, b"scheme", scheme.encode())

    for _ in range(20):
        call("solver_step", solver, c_double(0.01))
    water = c_double()
    call("solver_get_scalar", solver, SCALAR_WATER, byref(water))
    print(f"{water.value:.8f}")

    library.mlrdd_mesh_destroy(mesh)
    library.mlrdd_material_destroy(soil)
    library.mlrdd_partition_destroy(partition)
    library.mlrdd_solver_destroy(solver)


if __name__ == "__main__":
    main(*sys.argv[1:])

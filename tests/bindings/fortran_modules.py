#!/usr/bin/env python3
"""Translates the C headers into the Fortran modules, and checks that those in include/ match.

Usage: fortran_modules.py [--update]   (--update rewrites them instead)
"""
import re
import sys
import textwrap
from pathlib import Path
from typing import NamedTuple

INCLUDE = Path(__file__).resolve().parents[2] / "include"
NUMBERS = {"double": "real(c_double)", "int64_t": "integer(c_int64_t)", "int": "integer(c_int)"}
CHARACTER = "character(kind=c_char)"

CONVENTIONS = """\
!
! Names, units and rules are those of the C headers, and indices count from 0.
! - A handle or a user pointer is a type(c_ptr). A status or an enumerator is an integer(c_int).
! - A string goes in through mlrdd_to_c, and comes back through mlrdd_from_c.
! - To pass NULL, leave the argument out.
! - A callback is a bind(c) procedure with one of the abstract interfaces.
"""

STRINGS = """\
contains

    ! The text without its trailing blanks, ended as C expects.
    pure function mlrdd_to_c(text) result(string)
        character(*), intent(in) :: text
        character(len=len_trim(text) + 1, kind=c_char) :: string
        string = trim(text) // c_null_char
    end function

    ! A copy of a string of the library's, or "" for NULL.
    function mlrdd_from_c(string) result(text)
        type(c_ptr), intent(in) :: string
        character(:), allocatable :: text
        character(kind=c_char), pointer :: letters(:)
        integer :: i
        interface
            function strlen(string) bind(c, name="strlen")
                import
                type(c_ptr), value :: string
                integer(c_size_t) :: strlen
            end function
        end interface
        if (.not. c_associated(string)) then
            text = ""
            return
        end if
        call c_f_pointer(string, letters, [strlen(string)])
        allocate(character(size(letters)) :: text)
        do i = 1, size(letters)
            text(i:i) = letters(i)
        end do
    end function
"""


class Parameter(NamedTuple):
    base: str
    stars: int
    const: bool
    name: str


def read_header(path: Path) -> str:
    """The header and those that it includes by a quoted path, on one line without comments."""
    text = path.read_text()
    for name in re.findall(r'^#include "(.*)"$', text, re.M):
        text += (path.parent / name).read_text()
    return " ".join(re.sub(r"/\*.*?\*/|^#[^\n]*", " ", text, flags=re.S | re.M).split())


def parse(declaration: str) -> Parameter:
    base, name = (word for word in re.findall(r"\w+", declaration) if word != "const")
    return Parameter(base, declaration.count("*"), declaration.strip().startswith("const "), name)


def number(base: str, enums: set[str]) -> str:
    return NUMBERS["int" if base in enums else base]


def is_array(this: Parameter, earlier: list[str], in_callback: bool) -> bool:
    """C does not tell one number from many, so this follows the headers' way of naming them."""
    if this.const or in_callback or earlier[-1:] == ["length"]:
        return True
    if this.base == "double" and "length" in earlier:
        return True
    return this.base in ("double", "int64_t") and this.name.endswith("s")


def declare(this: Parameter, earlier: list[str], enums: set[str], in_callback: bool) -> str:
    base, stars, const, name = this
    if base.endswith("_fn"):
        return f"procedure({base}), optional :: {name}"
    if stars == 0:
        return f"{number(base, enums)}, value :: {name}"
    # Outputs are inout, because a call that fails leaves them as they were.
    intent = "intent(in)" if const else "intent(inout)"
    optional = ", optional" if not in_callback or name == "slope" else ""
    if stars == 2 and name.endswith("s"):
        return f"type(c_ptr), {intent}{optional} :: {name}(*)"
    if stars == 2:
        return f"type(c_ptr), intent(inout){optional} :: {name}"
    if base == "char" and not in_callback:
        return f"{CHARACTER}, {intent}{optional} :: {name}(*)"
    if base not in NUMBERS and base not in enums:
        return f"type(c_ptr), value :: {name}"
    shape = "(*)" if is_array(this, earlier, in_callback) else ""
    return f"{number(base, enums)}, {intent}{optional} :: {name}{shape}"


def interface(head: str, arguments: str, enums: set[str], is_callback: bool) -> str:
    result = parse(head)
    parameters = [] if arguments == "void" else [parse(text) for text in arguments.split(",")]
    names = [parameter.name for parameter in parameters]
    kind = "subroutine" if result.base == "void" and result.stars == 0 else "function"
    body = ["import"]
    body += [declare(this, names[:i], enums, is_callback) for i, this in enumerate(parameters)]
    if kind == "function":
        returned = "type(c_ptr)" if result.stars else number(result.base, enums)
        body.append(f"{returned} :: {result.name}")
    first = textwrap.wrap(f"{kind} {result.name}({', '.join(names)}) bind(c)", 90,
                          subsequent_indent=" " * 8)
    lines = [" &\n".join(first), *("    " + line for line in body), f"end {kind}\n"]
    return textwrap.indent("\n".join(lines), " " * 8)


def module(name: str) -> str:
    header = read_header(INCLUDE / f"{name}.h")
    is_core = name == "mlrdd"
    enums = set(re.findall(r"typedef enum (\w+)", read_header(INCLUDE / "mlrdd.h") + header))
    identifier = name.replace("-", "_")
    text = f"! <{name}.h> for Fortran 2018. Compile this file with your own sources.\n"
    text += "! It is generated from the header by tests/bindings/fortran_modules.py.\n"
    text += CONVENTIONS if is_core else ""
    text += f"module {identifier}\n"
    text += "    use, intrinsic :: iso_c_binding\n" if is_core else "    use mlrdd\n"
    text += "    implicit none\n"
    for enum, body in re.findall(r"typedef enum (\w+) \{(.*?)\}", header):
        text += f"\n    enum, bind(c) ! {enum}\n"
        text += "".join(f"        enumerator :: {item.strip()}\n"
                        for item in body.split(",") if item.strip())
        text += "    end enum\n"
    callbacks = [interface(f"{result} {callback}", arguments, enums, True)
                 for result, callback, arguments
                 in re.findall(r"typedef (\w+) \(\*(\w+)\)\((.*?)\);", header)]
    if callbacks:
        text += "\n    abstract interface\n" + "\n".join(callbacks) + "    end interface\n"
    functions = [interface(head, arguments.strip(), enums, False)
                 for head, arguments in re.findall(r"MLRDD_API ([^(]*)\((.*?)\);", header)
                 if "MPI_Comm" not in arguments]
    text += "\n    interface\n" + "\n".join(functions) + "    end interface\n"
    return text + ("\n" + STRINGS if is_core else "") + f"end module {identifier}\n"


def main() -> None:
    if sys.argv[1:] not in ([], ["--update"]):
        sys.exit(__doc__)
    for name in ("mlrdd", "mlrdd-mpi", "mlrdd-scenario"):
        path, text = INCLUDE / f"{name}.f90", module(name)
        if sys.argv[1:]:
            path.write_text(text)
        elif path.read_text() != text:
            sys.exit(f"{path.name} does not match {name}.h: run {sys.argv[0]} --update")
        print(f"{path.name} matches {name}.h")


if __name__ == "__main__":
    main()

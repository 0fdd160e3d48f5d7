"""The habits of programs that print tables: R, pandas, NumPy and MATLAB."""

from __future__ import annotations

import re
from collections.abc import Sequence
from decimal import Decimal

_SCIENTIFIC = re.compile(r"-?[0-9]\.([0-9]{4,30})[eE][-+]([0-9]{2,3})")


def ends_rows_with_semicolons(sample: list[str]) -> bool:
    """Whether semicolons end most of the lines, as in a matrix of MATLAB's, and stand nowhere else."""
    if any(";" in line.rstrip()[:-1] for line in sample):
        return False
    return 2 * sum(";" in line for line in sample) >= len(sample)


def is_scientific(cell: str) -> bool:
    """Whether a number is written as `numpy.savetxt` and MATLAB's `save -ascii` write all numbers."""
    return bool(_SCIENTIFIC.fullmatch(cell.strip()))


def as_whole_number(cell: str) -> str:
    """`12` for `1.2000000e+01`. Any other cell stays as it is, and so does one that may have been rounded."""
    found = _SCIENTIFIC.fullmatch(cell.strip())
    if not found or int(found[2]) > len(found[1]):
        return cell
    value = Decimal(found[0])
    return str(int(value)) if value == int(value) else cell


def has_quoted_row_names(header: str, body: Sequence[str]) -> bool:
    """Whether the lines are as R's `write.table` makes them: quoted numbers start the rows."""
    return header.startswith('"') and all(re.match(r'"[0-9]+"', line) for line in body)


def has_printed_row_names(header: str, body: Sequence[str]) -> bool:
    """Whether the lines are as pandas and R print a frame: flush right, with a blank above row numbers."""
    for line in body:
        row_number = re.match(r" *[0-9]+ ", line)
        if not row_number or header[: row_number.end()].strip() or len(line.rstrip()) != len(header.rstrip()):
            return False
    return True

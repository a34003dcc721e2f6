"""Run as a process of its own: loads a workbook under a memory cap, and prints each sheet's extent.

The workbook comes on standard input, so that it never touches a disk. The arguments are the cap in bytes
and the folder of the installed packages. It imports nothing of ours, and so starts at once.
"""

import io
import resource
import sys
from contextlib import suppress

# Exit statuses. Running out of memory in Rust ends the process with a signal instead.
LOCKED, DAMAGED, TOO_LARGE = 2, 3, 4


def main(cap: int, packages: str) -> int:
    sys.path.append(packages)
    from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum

    # A core dump would hold the file's patients.
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    with suppress(ValueError):  # The system may have a lower cap already.
        resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
        names = [about.name for about in book.sheets_metadata if about.typ == SheetTypeEnum.WorkSheet]
        for sheet in [book.get_sheet_by_name(name) for name in names]:
            print(*(last + 1 for last in sheet.end or (-1, -1)))
    except PasswordError:
        return LOCKED
    except BaseException as error:  # A panic in calamine's Rust is no Exception.
        return TOO_LARGE if isinstance(error, MemoryError) or "limit exceeded" in str(error) else DAMAGED
    return 0


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]), sys.argv[2]))

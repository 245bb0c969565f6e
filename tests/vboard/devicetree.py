# SPDX-License-Identifier: GPL-2.0-only
"""One device tree for a whole run, with each board as a node of /sim-boards."""

import re
from collections.abc import Mapping
from pathlib import Path

from . import cache, host
from .kernels import Kernel

BOUNDARY = "VBOARD_BOUNDARY"
STRING = r'"(?:\\.|[^"\\])*"'


def _preprocess(kernel: Kernel, fragments: list[str]) -> list[str]:
    text = host.run("aarch64-linux-gnu-cpp", "-nostdinc", "-undef", "-P", "-D__DTS__",
                    "-x", "assembler-with-cpp", "-I", cache.ROOT / "dts", "-I", kernel.include,
                    "-", stdin=f"\n{BOUNDARY}\n".join(fragments) + "\n")
    return text.split(BOUNDARY)


def localise_labels(fragment: str, prefix: str) -> str:
    """Prefix the labels that a fragment defines, and its references to them."""
    labels = set(re.findall(r"\b([A-Za-z_]\w*):", re.sub(STRING, "", fragment)))

    def rename(match: re.Match[str]) -> str:
        return prefix + match[0] if match[0] in labels else match[0]

    return re.sub(rf"{STRING}|\b\w+(?=:)|(?<=&)\w+", rename, fragment)


def compile_boards(kernel: Kernel, boards: Mapping[str, str], output: Path,
                   base: str = "/dts-v1/;") -> None:
    """Write the tree `base`, with the boards added, as a .dtb."""
    nodes = [f"{name} {{\n{localise_labels(text, f'b{index}_')}\n}};\n"
             for index, (name, text)
             in enumerate(zip(boards, _preprocess(kernel, list(boards.values()))))]
    source = f"{base}\n/ {{\nsim-boards {{\n{''.join(nodes)}}};\n}};\n"
    try:
        host.run("dtc", "-q", "-i", cache.ROOT / "dts", "-o", output, "-O", "dtb", stdin=source)
    except host.SetupError as error:
        lines = source.splitlines()
        numbers = dict.fromkeys(re.findall(r"<stdin>:(\d+)", str(error)))
        quoted = "".join(f"line {n}: {lines[min(int(n), len(lines)) - 1]}\n" for n in numbers)
        raise host.SetupError(f"{error}{quoted}") from None


def faults(kernel: Kernel, boards: Mapping[str, str]) -> dict[str, str]:
    """Return the compiler's message for each board that does not compile."""
    try:
        compile_boards(kernel, boards, Path("/dev/null"))
        return {}
    except host.SetupError as error:
        items = list(boards.items())
        if len(items) <= 1:
            return {name: str(error) for name in boards}
    half = len(items) // 2
    return faults(kernel, dict(items[:half])) | faults(kernel, dict(items[half:]))

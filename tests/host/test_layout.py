# SPDX-License-Identifier: GPL-2.0-only
"""Each folder uses only what architecture.rst allows it."""

import ast
import graphlib
import re

from vboard import lint
from vboard.cache import ROOT


def texts(folder, pattern="*"):
    return {path: (ROOT / path).read_text() for path in lint.project_files()
            if path.is_relative_to(folder) and path.match(pattern)}


def test_the_tools_import_nothing_of_the_tests():
    theirs = {path.stem for path in (ROOT / "tests").iterdir()}
    imports = {(path.name, name.partition(".")[0])
               for path, text in texts("tools", "*.py").items()
               for node in ast.walk(ast.parse(text))
               for name in ([alias.name for alias in node.names] if isinstance(node, ast.Import)
                            else [node.module] if isinstance(node, ast.ImportFrom)
                            and not node.level else [])}

    assert ("cli.py", "argparse") in imports
    assert [pair for pair in imports if pair[1] in theirs] == []


def test_the_build_and_the_install_run_nothing_of_the_tools_or_tests():
    sources = texts("packaging") | texts(".", "dkms.conf") | texts("Makefile") | texts("Kbuild")
    pattern = re.compile(r"seglcd_(cli|glass)|vboard|(?<!include )\btests/\w")

    assert len(sources) > 20
    assert [str(path) for path, text in sources.items() if pattern.search(text)] == []


def test_no_call_among_the_models_goes_round_a_circle():
    """A chip's files count as one, since its table of operations names them all."""
    parts = {}
    for path, text in texts("tests/models", "*.c").items():
        part = path.stem.partition("-")[0] if path.parent.name == "chips" else path.stem
        parts[part] = parts.get(part, "") + re.sub(r"/\*.*?\*/", "", text, flags=re.S)
    homes = {name: part for part, text in parts.items()
             for name in re.findall(r"^(?!static)\w[\w *]*?\b(sim_\w+)(?:\(|\[| =|;)", text, re.M)}
    uses = {part: {homes[name] for name in re.findall(r"\w+", text) if name in homes} - {part}
            for part, text in parts.items()}

    assert "faults" in uses["control"]
    assert len(list(graphlib.TopologicalSorter(uses).static_order())) == len(parts)

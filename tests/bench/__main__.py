# SPDX-License-Identifier: GPL-2.0-only
"""Measure the drivers beside mainline's, and write build/bench.rst and build/bench.svg."""

import argparse

from vboard import cache, host

from . import report, run

MARK = ".. make bench MANUAL=yes writes the rest of this page.\n\n"


def main() -> int:
    parser = argparse.ArgumentParser(prog="bench", description=__doc__)
    parser.add_argument("--manual", action="store_true",
                        help="also put the summary and the chart in Documentation/figures.rst")
    arguments = parser.parse_args()

    figures = run.run()
    text, picture = report.text(figures), report.picture(figures)
    print(text)
    build = cache.ROOT / "build"
    build.mkdir(exist_ok=True)
    (build / "bench.rst").write_text(text, "utf-8")
    (build / "bench.svg").write_text(picture, "utf-8")
    if arguments.manual:
        page = cache.ROOT / "Documentation/figures.rst"
        method = page.read_text("utf-8").partition(MARK)[0]
        page.write_text(method + MARK + report.summary(figures), "utf-8")
        (page.parent / "images/bench.svg").write_text(picture, "utf-8")

    if misses := report.off_the_limit(figures.totals):
        raise host.SetupError("traffic differs from the limit:\n" + "\n".join(misses))
    return 0


if __name__ == "__main__":
    host.main(main)

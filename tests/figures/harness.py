"""What the scripts that measure figures share: the data sets, the command, and the pages that they rewrite."""

import csv
import json
import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]


@dataclass(frozen=True)
class DataSet:
    name: str
    suite: str
    path: Path

    @property
    def folds(self) -> Path:
        return self.path.with_name(f"{self.name}.folds.tsv")


def data_sets(folder: str = "") -> dict[str, DataSet]:
    """The problems listed in a folder of FORTALICE_DATA. Without that variable, the script ends here."""
    data = os.environ.get("FORTALICE_DATA")
    if not data:
        print("skipped: these figures need FORTALICE_DATA", file=sys.stderr)
        sys.exit(0)
    listing = Path(data).resolve() / folder / "problems.tsv"
    if not listing.is_file():
        sys.exit(f"FORTALICE_DATA is {data}, which has no {Path(folder, listing.name)}")
    rows = csv.DictReader(listing.read_text(encoding="utf-8").splitlines(), delimiter="\t")
    return {row["name"]: DataSet(row["name"], row["suite"], listing.parent / row["input"]) for row in rows}


def run(*arguments: object) -> str:
    """The standard output of a command, which must succeed."""
    done = subprocess.run(
        [str(word) for word in arguments], cwd=ROOT, capture_output=True, encoding="utf-8", check=False
    )
    if done.returncode != 0:
        sys.exit(f"{arguments[0]} failed:\n{done.stderr}")
    return done.stdout


def build(package: str = "fortalice", binary: str = "fortalice") -> str:
    """The path of a release build."""
    lines = run(
        "cargo", "build", "--release", "-p", package, "--bin", binary, "--message-format=json-render-diagnostics"
    )
    return next(
        str(message["executable"]) for message in map(json.loads, lines.splitlines()) if message.get("executable")
    )


def evaluate(command: str, problems: list[DataSet], options: list[str]) -> Any:
    """The result of `evaluate --json` on the problems' fixed folds."""
    inputs, folds = [problem.path for problem in problems], [f"--fold-file={problem.folds}" for problem in problems]
    results = json.loads(run(command, "evaluate", "--json", *inputs, *folds, *options))
    if results["interrupted"]:
        sys.exit("interrupted")
    return results


def markdown(rows: list[list[str]], named: int) -> str:
    """A table whose first `named` columns are names, and the others numbers."""
    rule = ["---"] * named + ["---:"] * (len(rows[0]) - named)
    return "".join(f"| {' | '.join(row)} |\n" for row in [rows[0], rule, *rows[1:]])


def rewrite(page: Path, name: str, content: str) -> None:
    """Replaces what stands between a page's markers of this name."""
    start, end = f"<!-- {name} -->\n", f"<!-- end {name} -->\n"
    before, _, rest = page.read_text(encoding="utf-8").partition(start)
    _, found, after = rest.partition(end)
    if not found:
        sys.exit(f"{page} lacks the markers of `{name}`")
    page.write_text(f"{before}{start}{content}\n{end}{after}", encoding="utf-8")

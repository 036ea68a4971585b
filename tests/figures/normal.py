"""Measures normal-only learning beside an isolation forest, on tables whose last column is a label.

usage: normal.py [--bin PATH] TABLE.csv ...

Each of a table's commonest labels is taken as normal in turn. Both learn from part of its rows, and are tested on the
rest and on the rows of the other labels. It needs numpy and scikit-learn, and prints a table in Markdown.
"""

import argparse
import csv
import json
import random
import tempfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from harness import build, markdown, run
from sklearn.ensemble import IsolationForest

SHARES = [0.01, 0.05, 0.1]
TRAINING_SHARE = 0.6
MOST_LABELS = 3
# A label with fewer rows leaves too few to learn from and to test on.
LEAST_ROWS = 45
# Small labels get more splits, because their figures vary more.
SMALL, SPLITS_IF_SMALL, SPLITS = 200, 10, 3
MOST_ROWS = 3000

Rows = list[list[str]]


@dataclass(frozen=True)
class Trial:
    header: list[str]
    training: Rows
    normal: Rows
    abnormal: Rows

    def shares(self, alarms: Any) -> list[float]:
        """The false alarms and the detections, from the alarms on the normal rows and then the abnormal ones."""
        return [float(np.mean(part)) for part in np.split(np.asarray(alarms), [len(self.normal)])]


def trials(table: Path) -> Iterator[Trial]:
    header, *rows = csv.reader(table.read_text(encoding="utf-8").splitlines())
    for label, count in Counter(row[-1] for row in rows).most_common(MOST_LABELS):
        if count < LEAST_ROWS:
            continue
        for seed in range(SPLITS_IF_SMALL if count < SMALL else SPLITS):
            shuffled = random.Random(seed).sample(rows, len(rows))
            own, others = ([row[:-1] for row in shuffled if (row[-1] == label) == is_own] for is_own in (True, False))
            cut = min(int(count * TRAINING_SHARE), MOST_ROWS)
            yield Trial(header[:-1], own[:cut], own[cut:][:MOST_ROWS], others[:MOST_ROWS])


def fortalice(command: str, trial: Trial) -> list[list[float]]:
    """For each share: the false alarms, the detections, and the model's length."""
    with tempfile.TemporaryDirectory() as folder:
        training, test, model = (Path(folder) / name for name in ("training.csv", "test.csv", "model"))
        for path, rows in ((training, trial.training), (test, trial.normal + trial.abnormal)):
            with path.open("w", encoding="utf-8", newline="") as file:
                csv.writer(file).writerows([trial.header, *rows])
        figures = []
        for share in SHARES:
            options = ["--normal-only", "--false-alarms", f"{share:.0%}", "--json"]
            report = json.loads(run(command, "learn", training, "-o", model, *options))
            verdicts = map(json.loads, run(command, "classify", model, test, "--json").splitlines())
            figures.append([*trial.shares([verdict["label"] != "normal" for verdict in verdicts]), report["length"]])
        return figures


def features(trial: Trial) -> Any:
    """All rows as numbers: a category is one column for each value seen, and a missing number is the median."""
    columns, seen = [], len(trial.training)
    for cells in zip(*trial.training, *trial.normal, *trial.abnormal, strict=True):
        try:
            numbers = np.array([np.nan if cell in ("", "?") else float(cell) for cell in cells])
        except ValueError:
            columns += [np.array(cells) == value for value in sorted(set(cells[:seen]))]
            continue
        if not np.isnan(numbers[:seen]).all():
            columns.append(np.where(np.isnan(numbers), np.nanmedian(numbers[:seen]), numbers))
    return np.column_stack(columns)


def forest(trial: Trial) -> list[list[float]]:
    """For each share: the false alarms and the detections with that `contamination`."""
    rows, seen = features(trial), len(trial.training)
    scores = -IsolationForest(random_state=0).fit(rows[:seen]).score_samples(rows)
    training, test = scores[:seen], scores[seen:]
    return [trial.shares(test > np.quantile(training, 1 - share)) for share in SHARES]


def line(name: str, ours: Any, theirs: Any) -> list[str]:
    def percents(shares: Any, places: int) -> str:
        return " / ".join(f"{100 * share:.{places}f}" for share in shares)

    alarms = [percents(figures[:, 0], 1) for figures in (ours, theirs)]
    detections = [percents(figures[:, 1], 0) for figures in (ours, theirs)]
    return [name, *alarms, *detections, f"{ours[1, 2]:.0f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bin", help="the command; by default a release build")
    parser.add_argument("tables", nargs="+", type=Path)
    arguments = parser.parse_args()
    command = arguments.bin or build()
    rows = [["Table", "False alarms", "The forest's", "Detected", "By the forest", "Length"]]
    ours, theirs = [], []
    for table in arguments.tables:
        own = list(trials(table))
        if own:
            ours.append(np.mean([fortalice(command, trial) for trial in own], axis=0))
            theirs.append(np.mean([forest(trial) for trial in own], axis=0))
            rows.append(line(table.stem, ours[-1], theirs[-1]))
    print(markdown([*rows, line("**mean**", np.mean(ours, axis=0), np.mean(theirs, axis=0))], named=1), end="")


if __name__ == "__main__":
    main()

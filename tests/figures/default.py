"""Measures the default learner on the data in FORTALICE_DATA, and rewrites the tables in docs/default-learner.md."""

import argparse
import csv
import json
import os
import random
import statistics
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from harness import ROOT, build, data_sets, evaluate, markdown, rewrite, run

PAGE = ROOT / "docs" / "default-learner.md"
BUDGET = 300
DRAWS = 20


def data() -> Path:
    return Path(os.environ["FORTALICE_DATA"]).resolve()


def pooled(trial: Any) -> list[float]:
    """Accuracy and balanced accuracy over all folds together, in percent."""
    rows = [(row[index], sum(row)) for index, row in enumerate(trial["confusion"]) if sum(row)]
    right, examples = map(sum, zip(*rows, strict=True))
    return [100 * right / examples, 100 * statistics.mean(own / every for own, every in rows)]


def tables(command: str, _: Path) -> str:
    problems = list(data_sets("more-tables").values())
    lines = (data() / "more-tables" / "peers.jsonl").read_text(encoding="utf-8").splitlines()
    peers = {(peer["problem"], peer["peer"]): peer["accuracy"] for peer in map(json.loads, lines)}
    plain, budgeted = (
        [study["configurations"][0] for study in evaluate(command, problems, ["--threads=1", *options])["inputs"]]
        for options in ([], [f"--max-rules={BUDGET}"])
    )
    figures = [
        [
            *pooled(trial),
            trial["length"]["mean"],
            1000 * statistics.median(trial["learn_seconds"]["folds"]),
            pooled(larger)[0],
            *(peers[problem.name, peer] for peer in ("cart-pruned", "forest")),
        ]
        for problem, trial, larger in zip(problems, plain, budgeted, strict=True)
    ]
    sizes = (2, 3)
    middles = [
        statistics.median(column) if index in sizes else statistics.mean(column)
        for index, column in enumerate(zip(*figures, strict=True))
    ]
    names = [*(problem.name for problem in problems), "Mean; median of length and time"]
    rows = [
        [name, *(f"{figure:,.{0 if index in sizes else 1}f}" for index, figure in enumerate(row))]
        for name, row in zip(names, [*figures, middles], strict=True)
    ]
    heads = ["Table", "Accuracy", "Balanced", "Length", "Learning, ms", f"With {BUDGET} rules", "Pruned tree", "Forest"]
    return markdown([heads, *rows], 1)


def write_rows(path: Path, rows: list[list[Any]]) -> Path:
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)
    return path


def learn_and_classify(command: str, scratch: Path, arguments: list[Any], new: Path) -> tuple[Any, dict[str, str]]:
    """The report of `learn`, and the model's answers by the last part of each id."""
    report = json.loads(run(command, "learn", *arguments, "--threads=1", "--json", "-o", scratch / "model"))
    verdicts = map(json.loads, run(command, "classify", scratch / "model", new, "--json").splitlines())
    return report, {str(verdict["id"]).split("#")[-1]: verdict["label"] for verdict in verdicts}


def expressions(command: str, scratch: Path) -> str:
    results: dict[str, list[tuple[bool, float, float]]] = {}
    for case in map(json.loads, (data() / "targets.jsonl").read_text(encoding="utf-8").splitlines()):
        labels = {name: side for side in ("positive", "negative") for name in case[side]}
        examples = [["individual", "label"], *([name, labels[name]] for name in case["train"])]
        ontology = data() / case["ontology"]
        arguments = [ontology, "--examples", write_rows(scratch / "examples.csv", examples)]
        report, answers = learn_and_classify(
            command, scratch, arguments + ["--inverse-roles"] * case["inverse"], ontology
        )
        fits = report["training_accuracy"] == 1 and report["length"] <= 2 * case["length"]
        right = statistics.mean(answers[name] == labels[name] for name in labels.keys() - set(case["train"]))
        results.setdefault(ontology.parent.name, []).append((fits, right, report["learn_seconds"]))
    rows = [["Ontology", "Fitted", "Accuracy on the rest", "Median time, ms", "Longest, ms"]]
    results["All"] = [result for group in results.values() for result in group]
    for name, own in results.items():
        fitted, shares, seconds = zip(*own, strict=True)
        times = (f"{1000 * time:,.0f}" for time in (statistics.median(seconds), max(seconds)))
        rows.append([name, f"{sum(fitted)} of {len(own)}", f"{100 * statistics.mean(shares):.1f}", *times])
    return markdown(rows, 1)


def showers(dice: random.Random, count: int, missed: float, excused: float) -> list[list[Any]]:
    """Simulated showers. `missed` of the normal ones are labelled abnormal, and `excused` of the others normal."""
    rows: list[list[Any]] = [["minutes", "hour", "season", "room", "verdict"]]
    for _ in range(count):
        minutes, hour = dice.randint(1, 30), dice.randrange(24)
        season, room = dice.choice(["winter", "spring", "summer", "autumn"]), dice.choice(["main", "guest", "attic"])
        is_normal = 5 <= minutes <= 22 and not (season == "winter" and minutes >= 16 or room == "guest" and hour < 5)
        is_wrong = dice.random() < (missed if is_normal else excused)
        rows.append([minutes, hour, season, room, "normal" if is_normal != is_wrong else "abnormal"])
    return rows


def fortification(command: str, scratch: Path) -> str:
    rows = [
        ["Rows", "Wrong labels", "Options", "Models changed", "Accuracy", "Unfortified", "Definitions", "Unfortified"]
    ]
    for count, wrong, noise, options in (
        (300, "8% of the normal", (0.08, 0.0), []),
        (1000, "8% of the normal", (0.08, 0.0), []),
        (1000, "8% of the normal", (0.08, 0.0), ["--max-rules=1"]),
        (1000, "3% of all", (0.03, 0.03), []),
    ):
        draws = []
        for dice in map(random.Random, range(DRAWS)):
            table, new = write_rows(scratch / "train.csv", showers(dice, count, *noise)), showers(dice, 2000, 0, 0)
            unlabelled = write_rows(scratch / "new.csv", [row[:-1] for row in new])
            runs = [
                learn_and_classify(command, scratch, [table, *options, f"--fortify={way}"], unlabelled)
                for way in ("auto", "none")
            ]
            right = [statistics.mean(new[int(row)][-1] == label for row, label in own.items()) for _, own in runs]
            plain = [report["method"] != "points" for report, _ in runs]
            draws.append([runs[0][0]["rules"] != runs[1][0]["rules"], *right, *plain])
        changed, *shares, fortified, unfortified = map(sum, zip(*draws, strict=True))
        rows.append(
            [
                f"{count:,}",
                wrong,
                f"`{options[0]}`" if options else "none",
                f"{changed} of {DRAWS}",
                *(f"{100 * share / DRAWS:.1f}" for share in shares),
                *map(str, (fortified, unfortified)),
            ]
        )
    return markdown(rows, 3)


PARTS: dict[str, Callable[[str, Path], str]] = {part.__name__: part for part in (tables, expressions, fortification)}


def main() -> None:
    parser = argparse.ArgumentParser(prog="tests/figures/default", description=__doc__)
    parser.add_argument("--only", action="append", choices=PARTS, help="one table; may be repeated")
    args = parser.parse_args()
    data_sets()
    command = build()
    with tempfile.TemporaryDirectory() as scratch:
        for name in args.only or PARTS:
            content = PARTS[name](command, Path(scratch))
            rewrite(PAGE, name, content)
            print(f"{name}\n{content}", flush=True)


if __name__ == "__main__":
    main()

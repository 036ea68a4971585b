"""Runs Fortalice beside its peers on the data in FORTALICE_DATA, and rewrites the tables in docs/figures.md."""

import argparse
import json
import random
import statistics
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from harness import ROOT, DataSet, build, data_sets, evaluate, markdown, rewrite, run

PAGE = ROOT / "docs" / "figures.md"
NOISY = ("carcinogenesis", "mutagenesis", "lymphography", "mammographic", "pyrimidine")
TABLES = ("tables", "homes")


@dataclass(frozen=True)
class Bench:
    command: str
    problems: dict[str, DataSet]
    scratch: Path

    def of(self, *suites: str) -> list[DataSet]:
        return [problem for problem in self.problems.values() if problem.suite in suites]

    def learn(self, path: Path, *options: object, runs: int = 5) -> Any:
        """The report of the quickest of some runs, which is the one that other processes disturbed least."""
        reports = (json.loads(run(self.command, "learn", path, "--json", *options)) for _ in range(runs))
        return min(reports, key=lambda report: report["learn_seconds"])


def milliseconds(seconds: float) -> str:
    return f"{seconds * 1000:,.{2 if seconds < 0.01 else 0}f}"


def times(ratio: float) -> str:
    return f"{ratio:,.{2 if ratio < 10 else 0}f}×"


def accuracy(bench: Bench) -> str:
    rows = [["Problem", "Accuracy, %", "Length", "Learning, ms"]]
    problems = bench.of("papers", "sml", *TABLES)
    for problem, study in zip(problems, evaluate(bench.command, problems, ["--threads=1"])["inputs"], strict=True):
        trial = study["configurations"][0]
        right = sum(row[index] for index, row in enumerate(trial["confusion"]))
        seconds = statistics.median(trial["learn_seconds"]["folds"])
        percent = 100 * right / sum(map(sum, trial["confusion"]))
        rows.append([problem.name, f"{percent:.1f}", f"{trial['length']['mean']:.0f}", milliseconds(seconds)])
    return markdown(rows, 1)


def ontologies(bench: Bench) -> str:
    import peers

    rows, ratios = [["Problem", "Fortalice, ms", "EvoLearner, ms", "TDL, ms", "Against the faster"]], {}
    for problem in bench.of("papers", "sml"):
        ours, theirs = (
            bench.learn(problem.path, "--threads=1")["learn_seconds"],
            peers.ontolearn(problem, bench.scratch),
        )
        ratios[problem.name] = min(result[0] for result in theirs if result) / ours
        cells = [f"{'over ' * result[1]}{milliseconds(result[0])}" if result else "failed" for result in theirs]
        rows.append([problem.name, milliseconds(ours), *cells, times(ratios[problem.name])])
        print(*rows[-1], file=sys.stderr)
    exact = [ratio for name, ratio in ratios.items() if name not in NOISY]
    for title, group in (("all (goal 100×)", list(ratios.values())), ("exact problems (goal 1,000×)", exact)):
        rows.append([f"Geometric mean, {title}", "", "", "", times(statistics.geometric_mean(group))])
    return markdown(rows, 1)


def tables(bench: Bench) -> str:
    import peers

    rows, ratios = (
        [["Problem", "Fortalice, ms", "RIPPER, ms", "Forest, ms", "Against RIPPER", "Against the forest"]],
        [],
    )
    for problem in bench.of(*TABLES):
        ours = bench.learn(problem.path, "--threads=1")["learn_seconds"]
        theirs = [peers.ripper(problem), peers.forest(problem)]
        ratios.append([seconds / ours for seconds in theirs])
        rows.append([problem.name, *map(milliseconds, [ours, *theirs]), *map(times, ratios[-1])])
    means = [times(statistics.geometric_mean(column)) for column in zip(*ratios, strict=True)]
    return markdown([*rows, ["Geometric mean (goals 10× and 3×)", "", "", "", *means]], 1)


def classifying(bench: Bench) -> str:
    import peers

    run("packaging/build", "--prefix", bench.scratch / "fortalice")
    rows, ratios = [["Problem", "Fortalice, ns", "emlearn, ns", "Fortalice's time over emlearn's"]], []
    for problem in bench.of(*TABLES):
        includes = peers.write_race(problem, bench.scratch)
        run(bench.command, "learn", bench.scratch / "rows.csv", "--bare", "-o", bench.scratch / "model")
        library, program = bench.scratch / "fortalice", bench.scratch / "race"
        headers = [f"-isystem{path}" for path in (includes, bench.scratch, library / "include")]
        sources = [ROOT / "tests" / "figures" / "race.c", library / "lib" / "libfortalice.a"]
        run("cc", "-O2", "-Wall", "-Wextra", "-Werror", *headers, *sources, "-lm", "-o", program)
        ours, theirs = map(float, run(program, bench.scratch / "model").split())
        ratios.append(ours / theirs)
        rows.append([problem.name, f"{ours:.0f}", f"{theirs:.0f}", times(ratios[-1])])
    return markdown([*rows, ["Geometric mean (goal: at most 2×)", "", "", times(statistics.geometric_mean(ratios))]], 1)


def kernel(_: Bench) -> str:
    rows = [
        [
            "Individuals",
            "Kernel, ns",
            "Word loop, ns",
            "Read, ns",
            "Against the loop (goal 3×)",
            "Against the read (goal 0.5×)",
        ]
    ]
    for line in run(build("fortalice-tests", "kernel")).splitlines():
        bits, ours, loop, read = map(float, line.split())
        rows.append(
            [f"{bits:,.0f}", *(f"{time:,.0f}" for time in (ours, loop, read)), times(loop / ours), times(read / ours)]
        )
    return markdown(rows, 0)


def threads(bench: Bench) -> str:
    rows = [["Problem", "Options", "One thread, ms", "Two, ms", "Speed-up (goal 1.6× over 100 ms)"]]
    for name, options in (
        ("aunt", ""),
        ("car", ""),
        ("mubus-3", ""),
        ("mubus-3", "--learner celoe --fortify none --max-concepts 500000"),
        ("carcinogenesis", "--learner parcel-ex"),
        ("carcinogenesis", "--learner celoe --fortify none --max-concepts 200000"),
        ("mutagenesis", "--learner celoe --fortify none --max-concepts 200000"),
        ("lymphography", "--learner celoe --fortify none --max-concepts 1000000"),
    ):
        path = bench.problems[name].path
        one, two = (
            bench.learn(path, *options.split(), f"--threads={count}", runs=3)["learn_seconds"] for count in (1, 2)
        )
        rows.append(
            [name, f"`{options}`" if options else "none", milliseconds(one), milliseconds(two), times(one / two)]
        )
    return markdown(rows, 2)


def scaling(bench: Bench) -> str:
    """Rows of six numbers and a category, labelled by a rule, exactly or with one label in twenty wrong."""
    rows = [["Simulated labels", "Rows", "Learning, ms", "Peak KiB", "Time (goal: at most 12×)", "Memory"]]
    for kind, noise in (("exact", 0.0), ("noisy", 0.05)):
        before = None
        for count in (2_000, 20_000, 200_000):
            dice, lines = random.Random(1), ["a,b,c,d,e,f,room,class"]
            for _ in range(count):
                numbers, room = (
                    [dice.randrange(1000) for _ in range(6)],
                    dice.choice(["hall", "bath", "bed", "kitchen"]),
                )
                holds = numbers[0] > 600 and numbers[1] < 300 or room == "bath" and numbers[2] > 500
                lines.append(",".join([*map(str, numbers), room, "yes" if holds != (dice.random() < noise) else "no"]))
            (bench.scratch / "scale.csv").write_text("\n".join(lines), encoding="utf-8")
            report = bench.learn(bench.scratch / "scale.csv", "--threads=1", runs=3)
            now = (report["learn_seconds"], report["peak_bytes"])
            growth = [times(new / old) for new, old in zip(now, before, strict=True)] if before else ["", ""]
            rows.append([kind, f"{count:,}", milliseconds(now[0]), f"{now[1] / 1024:,.0f}", *growth])
            before = now
    return markdown(rows, 1)


PARTS: dict[str, Callable[[Bench], str]] = {
    part.__name__: part for part in (accuracy, tables, classifying, kernel, threads, scaling, ontologies)
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="tests/figures/speed", description=__doc__)
    parser.add_argument("--only", action="append", choices=PARTS, help="one table; may be repeated")
    args, problems = parser.parse_args(), data_sets()
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(build(), problems, Path(scratch))
        for name in args.only or PARTS:
            content = PARTS[name](bench)
            rewrite(PAGE, name, content)
            print(f"{name}\n{content}", flush=True)


if __name__ == "__main__":
    main()

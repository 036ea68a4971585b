"""Reruns the papers' tables on the data in FORTALICE_DATA, and rewrites them in docs/papers.md."""

import argparse
import sys
from dataclasses import dataclass
from typing import Any

import published
from harness import ROOT, build, data_sets, evaluate, markdown, rewrite

PAGE = ROOT / "docs" / "papers.md"

# For each measure of `evaluate --json`: its heading, the factor that gives the papers' unit, and its format.
MEASURES = {
    "accuracy": ("Accuracy", 100, ".2f"),
    "f_measure": ("F-measure", 100, ".2f"),
    "specificity": ("Specificity", 100, ".2f"),
    "sensitivity": ("Sensitivity", 100, ".2f"),
    "auc": ("AUC", 100, ".2f"),
    "multi_model_accuracy": ("Multi-model accuracy", 100, ".2f"),
    "average_recall": ("Average recall", 100, ".2f"),
    "length": ("Length", 1, ",.1f"),
    "concepts_tested": ("Concepts tested", 1, ",.0f"),
    "partial_definitions": ("Partial definitions", 1, ".1f"),
    "partial_definition_length": ("Their length", 1, ".1f"),
}


@dataclass(frozen=True)
class Experiment:
    """One table. Its rows are the problems of `paper`, each with every value of `option`."""

    common: str
    option: str
    values: list[str]
    measures: list[str]
    paper: published.Figures
    ranked: bool = False

    def arguments(self) -> list[str]:
        others = [f"--compare={self.option}={value}" for value in self.values[1:]]
        return [*self.common.split(), f"{self.option}={self.values[0]}", *others]


EXPERIMENTS = {
    "learners": Experiment(
        "--fortify none --max-concepts 500000",
        "--learner",
        ["parcel-ex", "parcel", "celoe"],
        ["accuracy", "f_measure", "length", "concepts_tested"],
        published.LEARNERS,
    ),
    "combinations": Experiment(
        "--learner parcel-ex --fortify none",
        "--combine",
        ["lazy", "delayed", "on-the-fly"],
        ["accuracy", "length", "concepts_tested", "partial_definitions", "partial_definition_length"],
        published.COMBINATIONS,
    ),
    "tree-learners": Experiment(
        "--search tree --fortify none --no-simplify",
        "--learner",
        ["parcel-ex", "parcel"],
        ["accuracy", "f_measure", "length", "concepts_tested"],
        published.LEARNERS,
    ),
    "tree-combinations": Experiment(
        "--search tree --learner parcel-ex --fortify none --no-simplify",
        "--combine",
        ["lazy", "delayed", "on-the-fly"],
        ["accuracy", "length", "concepts_tested", "partial_definitions", "partial_definition_length"],
        published.COMBINATIONS,
    ),
    "fortification": Experiment(
        "--learner celoe --max-concepts 50000",
        "--fortify",
        ["none", "tc", "fv", "random", "overlap", "auto"],
        ["accuracy", "specificity", "sensitivity", "length"],
        published.FORTIFICATION,
    ),
    "multiclass": Experiment(
        "--learner auto",
        "--multiclass",
        ["cn2", "mrl", "mrsu", "mrsi", "auto"],
        ["accuracy", "auc", "multi_model_accuracy", "average_recall"],
        published.MULTICLASS,
        ranked=True,
    ),
}


def cell(measure: str, ours: Any, theirs: float | None) -> str:
    _, factor, style = MEASURES[measure]
    text = "-" if ours["mean"] is None else format(ours["mean"] * factor, style)
    if factor == 100 and ours.get("t_test", {}).get("p", 1) < 0.05:
        text += "\\*"
    return text if theirs is None else f"{text} ({theirs:{style}})"


def figures(experiment: Experiment, results: Any) -> str:
    rows = [["Problem", f"`{experiment.option}`", *(MEASURES[measure][0] for measure in experiment.measures)]]
    for (problem, paper), study in zip(experiment.paper.items(), results["inputs"], strict=True):
        for index, (value, trial) in enumerate(zip(experiment.values, study["configurations"], strict=True)):
            theirs = dict(zip(experiment.measures, paper[index] if index < len(paper) else (), strict=False))
            cells = [cell(measure, trial[measure], theirs.get(measure)) for measure in experiment.measures]
            rows.append(["" if index else problem, value, *cells])
    return f"With `{experiment.common}`:\n\n{markdown(rows, 2)}"


def ranks(experiment: Experiment, results: Any) -> str:
    rows = [["Mean rank by", *experiment.values, "Friedman p", "Critical difference"]]
    for measure, test in results["friedman"].items():
        means = [f"{rank:.2f}" for rank in test["ranks"]]
        rows.append([MEASURES[measure][0], *means, f"{test['p']:.3f}", f"{test['critical_difference']:.2f}"])
    return markdown(rows, 1)


def main() -> None:
    parser = argparse.ArgumentParser(prog="tests/figures/papers", description=__doc__)
    parser.add_argument("--only", action="append", choices=EXPERIMENTS, help="one table; may be repeated")
    parser.add_argument("--command", help="the fortalice to run, in place of a release build")
    args = parser.parse_args()
    problems = data_sets()
    command = args.command or build()
    for name in args.only or EXPERIMENTS:
        print(f"running {name}", file=sys.stderr)
        experiment = EXPERIMENTS[name]
        results = evaluate(command, [problems[name] for name in experiment.paper], experiment.arguments())
        content = figures(experiment, results) + (f"\n{ranks(experiment, results)}" if experiment.ranked else "")
        rewrite(PAGE, name, content)
        print(content, flush=True)


if __name__ == "__main__":
    main()

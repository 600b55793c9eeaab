"""Fit the weights of design/difficulty.py: python scripts/fit_difficulty.py DATA

DATA holds rated.xsb and rates.tsv, with how often each level was played and solved.
"""

import csv
import sys
from pathlib import Path

import numpy as np

from pushwise import open_collection
from pushwise.design.difficulty import Terms
from pushwise.design.terms.measure import measure

FOLDS, REPEATS, SAMPLES = 10, 20, 1000


def spearman(first: np.ndarray, second: np.ndarray) -> float:
    def ranks(values: np.ndarray) -> np.ndarray:
        return (values[:, None] > values).sum(1) + (values[:, None] == values).sum(1) / 2

    return float(np.corrcoef(ranks(first), ranks(second))[0, 1])


def held_out(terms: np.ndarray, log_odds: np.ndarray, folds: np.ndarray) -> np.ndarray:
    """Each level's prediction by the fit to the other folds."""
    predicted = np.empty(len(folds))
    for fold in set(folds):
        weights = np.linalg.lstsq(terms[folds != fold], log_odds[folds != fold], rcond=None)[0]
        predicted[folds == fold] = terms[folds == fold] @ weights
    return predicted


def main(folder: Path) -> None:
    with (folder / "rates.tsv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    failed = np.array([1 - int(row["solved"]) / int(row["played"]) for row in rows])
    log_odds, levels = np.log(failed / (1 - failed)), open_collection(str(folder / "rated.xsb"))
    terms = np.array([(*measure(entry.playable()), 1) for entry in levels])
    *weights, intercept = np.linalg.lstsq(terms, log_odds, rcond=None)[0].round(3).tolist()
    print(f"WEIGHTS, INTERCEPT = {Terms(*weights)}, {intercept}")
    for name, column in zip(Terms._fields, terms.T, strict=False):
        print(f"Spearman of {name} alone: {spearman(column, failed):.3f}")
    random = np.random.default_rng(0)
    splits = (random.permutation(len(rows)) % FOLDS for _ in range(REPEATS))
    scores = [spearman(held_out(terms, log_odds, folds), failed) for folds in splits]
    print(f"{FOLDS}-fold cross-validation, mean of {REPEATS}: {np.mean(scores):.3f}")
    fitted = held_out(terms, log_odds, random.permutation(len(rows)) % FOLDS)
    samples = random.integers(len(rows), size=(SAMPLES, len(rows)))
    low, high = np.percentile([spearman(fitted[at], failed[at]) for at in samples], (2.5, 97.5))
    print(f"95% bootstrap interval: {low:.2f} to {high:.2f}")
    error = np.abs(1 / (1 + np.exp(-fitted)) - failed).mean()
    print(f"mean error: {100 * error:.1f} players in a hundred")
    by_author = held_out(terms, log_odds, np.array([row["author"] for row in rows]))
    print(f"each author held out in turn: {spearman(by_author, failed):.3f}")


if __name__ == "__main__":
    main(Path(sys.argv[1])) if len(sys.argv) == 2 else sys.exit(__doc__)

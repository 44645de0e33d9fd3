"""The classic constrained problems, with the best values known in the literature."""

import numpy as np
import pytest
from classic_problems import PROBLEMS, solve

from structcheck.optimizer.hawks import harris_hawks


@pytest.mark.parametrize("algorithm", ["harris_hawks", "differential_evolution"])
@pytest.mark.parametrize("name", PROBLEMS)
def test_search_and_polish_come_within_a_percent_of_the_best_known(name, algorithm):
    _, polished = solve(name, algorithm, seed=1, population=30, iterations=150)
    assert 0.9999 < polished / PROBLEMS[name].best < 1.01


def test_the_population_is_evaluated_in_one_call_an_iteration_and_stays_in_bounds():
    calls = []

    def sphere(rows):
        calls.append(rows)
        return ((rows - 3) ** 2).sum(axis=1)

    random = np.random.default_rng(0)
    best, value = harris_hawks(
        sphere, random.uniform(1, 9, (20, 2)), (np.full(2, 1), np.full(2, 9)), 100, random
    )
    assert len(calls) == 101
    assert all(rows.min() >= 1 and rows.max() <= 9 for rows in calls)
    assert (*best, value) == pytest.approx((3, 3, 0), abs=0.02)

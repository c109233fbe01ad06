import pytest
import scipy.linalg  # noqa: F401 - loads SciPy's BLAS
from threadpoolctl import threadpool_info, threadpool_limits

from elicitation.fitting.one_thread import one_thread
from elicitation.fitting.runner import HERE, Runner, process_pool


def threads():
    return {library["num_threads"] for library in threadpool_info() if library["user_api"] == "blas"}


pytestmark = pytest.mark.skipif(not threads(), reason="Apple's BLAS has no limit to set")


def test_a_task_has_one_thread_wherever_it_runs():
    with threadpool_limits(2):
        assert HERE.run("", [threads]) == Runner(process_pool(2)).run("", [threads]) == [{1}]
        assert threads() == {2}


def test_the_limit_lasts_until_the_last_of_two_overlapping_fits_ends():
    first, second = one_thread(), one_thread()
    with threadpool_limits(2):
        first.__enter__()
        with second:
            first.__exit__(None, None, None)
            assert threads() == {1}
        assert threads() == {2}

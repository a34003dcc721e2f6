import sys
import threading


def test_coverage_does_not_follow_the_slow_tests_or_their_threads():
    assert (sys.gettrace(), threading.gettrace()) == (None, None)

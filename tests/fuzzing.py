"""Runs a property that allows two outcomes, and insists on seeing both."""

from collections import Counter

from hypothesis import given, settings
from hypothesis.strategies import tuples


def both_outcomes(*strategies, examples=100, least=3):
    """The property returns whether its input was accepted. Refusing all of them checks nothing."""

    def decorate(check):
        def test():
            accepted = Counter()

            @settings(max_examples=examples)
            @given(arguments=tuples(*strategies))
            def run(arguments):
                accepted[check(*arguments)] += 1

            run()
            assert min(accepted[True], accepted[False]) >= least, accepted

        return test

    return decorate

"""Checks that forms meet their spec, in plain Python that shares no logic with `assembly`."""

from sphinx_testform.verifier.checks import Check
from sphinx_testform.verifier.verdict import Verdict, verify

__all__ = ["Check", "Verdict", "verify"]

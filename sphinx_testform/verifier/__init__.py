"""Do these forms meet this spec? Plain Python that shares no logic with the model."""

from sphinx_testform.verifier.checks import Check
from sphinx_testform.verifier.verdict import Verdict, verify

__all__ = ["Check", "Verdict", "verify"]

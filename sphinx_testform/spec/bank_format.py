"""The spec's `bank` section. It lives with the reader that it sets, which imports no spec."""

from sphinx_testform.bank.format import BankFormat

__all__ = ["BankFormat"]

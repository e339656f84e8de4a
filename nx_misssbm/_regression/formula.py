"""The variables that a formula names, and whether it runs any code but common transformations."""

import ast
import re
from collections.abc import Iterator
from importlib.util import find_spec
from tokenize import TokenError
from typing import Any, NamedTuple, Self

import numpy as np

from .._base.errors import InputError
from .._imputation.statistics import OF_ATTRIBUTES

_OF_NUMPY = (
    "log",
    "log1p",
    "log2",
    "log10",
    "exp",
    "sqrt",
    "abs",
    "arcsinh",
    "square",
    "minimum",
    "maximum",
)
#: What any formula may use without importing it.
NAMESPACE: dict[str, Any] = {"np": np, **{name: getattr(np, name) for name in _OF_NUMPY}}
_OF_PATSY = "I", "Q", "C", "Treatment", "Sum", "center", "standardize", "scale"
_ARITHMETIC = ast.Add, ast.Sub, ast.Mult, ast.Div, ast.BitAnd, ast.BitOr


class Formula(NamedTuple):
    text: str
    #: patsy's description of the model.
    terms: Any
    #: The variables on the left, and those on the right.
    outcomes: list[str]
    regressors: list[str]

    @classmethod
    def of(cls, text: Any) -> Self:
        if not find_spec("statsmodels"):
            raise InputError("regress needs statsmodels. Install it: pip install statsmodels")
        import patsy  # statsmodels' language of formulas

        # A colon would otherwise make an interaction of such a statistic as exposure:adopted.
        quoted = re.sub(
            rf"""(?<![\w"'])(?:{"|".join(OF_ATTRIBUTES)}):\w+""", r'Q("\g<0>")', str(text)
        )
        try:
            terms = patsy.ModelDesc.from_formula(quoted)
            left, right = variables_of(terms.lhs_termlist), variables_of(terms.rhs_termlist)
        except (patsy.PatsyError, SyntaxError, TokenError) as error:
            raise InputError(
                f"Cannot read the formula {text!r} ({str(error).splitlines()[0]}). Write it as in "
                "'income ~ degree + age', with Q('a name') for a name that has spaces."
            ) from None
        if not (left and terms.rhs_termlist):
            raise InputError(
                f"The formula {text!r} lacks a side. Write it as in 'income ~ degree'."
            )
        return cls(str(text), terms, left, right)

    def require_no_code(self) -> None:
        for tree in _trees(self.terms.lhs_termlist + self.terms.rhs_termlist):
            if not _is_plain(tree):
                raise InputError(
                    f"The formula may not run {ast.unparse(tree)!r}. Use variables, numbers, "
                    f"arithmetic, comparisons and {', '.join(_OF_NUMPY + _OF_PATSY)}."
                )


def variables_of(terms: list[Any]) -> list[str]:
    return list(dict.fromkeys(name for tree in _trees(terms) for name in _variables(tree)))


def _trees(terms: list[Any]) -> Iterator[ast.expr]:
    return (ast.parse(factor.code, mode="eval").body for term in terms for factor in term.factors)


def _variables(tree: ast.AST) -> Iterator[str]:
    match tree:
        case ast.Call(ast.Name("Q"), [ast.Constant(name)]):
            yield str(name)
        case ast.Name(name) if name not in ("np", *_OF_PATSY):
            yield name
        case _:
            for child in ast.iter_child_nodes(tree):
                if not (isinstance(child, ast.Name) and child is getattr(tree, "func", None)):
                    yield from _variables(child)


def _is_plain(tree: ast.expr, may_be_text: bool = False) -> bool:
    match tree:
        case ast.Name(name):
            return not name.startswith("__")
        case ast.Constant(value):
            return isinstance(value, int | float) or (may_be_text and isinstance(value, str))
        case ast.UnaryOp(_, operand):
            return _is_plain(operand)
        case ast.BinOp(left, ast.Pow(), ast.Constant(int() | float() as power)):
            return _is_plain(left) and power < 10 and any(_variables(left))
        case ast.BinOp(left, operator, right):
            return isinstance(operator, _ARITHMETIC) and _is_plain(left) and _is_plain(right)
        case ast.Compare(left, _, [right]):
            return _is_plain(left) and _is_plain(right, may_be_text=True)
        case ast.Call(function, arguments, keywords):
            name = ast.unparse(function)
            given = [*arguments, *(keyword.value for keyword in keywords)]
            is_known = name in _OF_PATSY or name.removeprefix("np.") in _OF_NUMPY
            return is_known and all(_is_plain(x, name in ("Q", "Treatment")) for x in given)
    return False

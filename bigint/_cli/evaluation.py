"""The value of a parsed expression."""

import operator
from collections.abc import Callable, Mapping
from typing import TypeAlias

from bigint import _core
from bigint._cli.functions import FUNCTIONS, power
from bigint._cli.syntax import Call, Chain, Conditional, Items, Node, Power, Unary, Variable
from bigint._core import BigInt, index

Value: TypeAlias = "BigInt | bool | list[Value]"

_SIGNS: dict[str, Callable[[BigInt], BigInt]] = {
    "+": operator.pos,
    "-": operator.neg,
    "~": operator.invert,
}
_ARITHMETIC: dict[str, Callable[[BigInt, BigInt], BigInt]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "//": operator.floordiv,
    "%": operator.mod,
    "<<": operator.lshift,
    ">>": operator.rshift,
    "&": operator.and_,
    "|": operator.or_,
}
_COMPARISONS: dict[str, Callable[[BigInt, BigInt], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}


def evaluate(node: Node, variables: Mapping[str, Value]) -> Value:
    match node:
        case BigInt():
            return node
        case Variable(name):
            return variables[name]
        case Items(items):
            return [evaluate(item, variables) for item in items]
        case Unary("not", operand):
            return not evaluate(operand, variables)
        case Unary(sign, operand):
            return _SIGNS[sign](_integer(evaluate(operand, variables)))
        case Power():
            return _power(node, variables)
        case Chain():
            return _chain(node, variables)
        case Conditional(if_true, condition, if_false):
            return evaluate(if_true if evaluate(condition, variables) else if_false, variables)
        case Call():
            return _call(node, variables)


def _integer(value: Value) -> BigInt:
    if isinstance(value, list):
        raise TypeError("expected one number, not a list; pick an item with [0], [1] and so on")
    return index(value)


def _power(node: Power, variables: Mapping[str, Value], *, is_exponent: bool = False) -> BigInt:
    """A tower such as 9**9**9**9 is refused before its long exponent is worked out."""
    base = _integer(evaluate(node.base, variables))
    grows = abs(base) > 1
    if grows and isinstance(node.exponent, Power):
        exponent = _power(node.exponent, variables, is_exponent=True)
    else:
        exponent = _integer(evaluate(node.exponent, variables))
    if grows and is_exponent and exponent >= _core.GREATEST_MAX_BITS.bit_length():
        raise OverflowError("the tower of powers is far longer than max_bits allows")
    return power(base, exponent)


def _chain(node: Chain, variables: Mapping[str, Value]) -> Value:
    """Precedence never rises along a chain, so its comparisons are next to one another."""
    value = evaluate(node.first, variables)
    compared: BigInt | None = None  # the right side of the last comparison
    for symbol, operand in node.steps:
        if symbol == "or":
            value = value or evaluate(operand, variables)
        elif symbol == "and":
            value = value and evaluate(operand, variables)
        elif symbol == "[]":
            value = _item(value, _integer(evaluate(operand, variables)))
        elif symbol in _ARITHMETIC:
            value = _ARITHMETIC[symbol](_integer(value), _integer(evaluate(operand, variables)))
        elif compared is None or value:
            left = _integer(value) if compared is None else compared
            compared = _integer(evaluate(operand, variables))
            value = _COMPARISONS[symbol](left, compared)
    return value


def _item(items: Value, position: BigInt) -> Value:
    if not isinstance(items, list):
        raise TypeError("only a list has items to pick with [...]")
    if not -len(items) <= position < len(items):
        raise ValueError(f"the index is out of range for a list of {len(items)}")
    return items[position]


def _call(node: Call, variables: Mapping[str, Value]) -> Value:
    arguments = [evaluate(argument, variables) for argument in node.arguments]
    keywords = {name: evaluate(argument, variables) for name, argument in node.keywords.items()}
    try:
        return _as_value(FUNCTIONS[node.function](*arguments, **keywords))
    except TypeError:
        raise TypeError(
            f"{node.function}: got a list in place of a number, or the reverse"
        ) from None
    except (ValueError, ZeroDivisionError) as error:
        raise ValueError(f"{node.function}: {error}") from None


def _as_value(result: object) -> Value:
    if isinstance(result, tuple | list):
        return [_as_value(item) for item in result]
    assert isinstance(result, BigInt | int)
    return result if isinstance(result, bool) else index(result)

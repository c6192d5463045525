"""Product trees, and what flows up and down them. Multiplying in pairs keeps operands balanced."""

from collections.abc import Sequence

from bigint._core import BigInt, multiply_pairs

_ONE = BigInt(1)

Tree = list[Sequence[BigInt]]  # its levels, from the leaves up; node i has the parent i // 2


def product(factors: Sequence[BigInt]) -> BigInt:
    while len(factors) > 1:
        factors = multiply_pairs(tuple(factors))
    return factors[0] if factors else _ONE


def product_tree(leaves: Sequence[BigInt], roots: int = 1) -> Tree:
    """Grows until a level has at most `roots` >= 1 nodes."""
    tree = [leaves]
    while len(tree[-1]) > roots:
        tree.append(multiply_pairs(tuple(tree[-1])))
    return tree


def remainders(x: BigInt, moduli: Sequence[BigInt]) -> list[BigInt]:
    """x modulo each of the moduli, none of them 0.

    A node divides its parent, so the parent's remainder can stand for x, whatever the signs. Nodes
    much longer than x would leave it as it is, and are not built.
    """
    total_bits = sum(m.bit_length() for m in moduli)
    tree = product_tree(moduli, roots=2 * total_bits // (x.bit_length() + 1) + 1)
    rests = [x % node for node in tree.pop()]
    while tree:
        rests = [rests[i >> 1] % node for i, node in enumerate(tree.pop())]
    return rests


def cofactors(tree: Tree) -> list[BigInt]:
    """For each leaf, a number congruent modulo that leaf to the product of all the others."""
    rests = [_ONE]
    for level in reversed(tree[:-1]):
        rests = [
            rests[i >> 1] * level[i ^ 1] % node if i ^ 1 < len(level) else rests[i >> 1]
            for i, node in enumerate(level)
        ]
    return rests


def sum_of_cofactors(tree: Tree, weights: list[BigInt]) -> BigInt:
    """The sum, over the leaves, of the leaf's weight times the product of all the others."""
    for level in tree[:-1]:
        weights = [
            weights[i] * level[i + 1] + weights[i + 1] * level[i]
            if i + 1 < len(level)
            else weights[i]
            for i in range(0, len(level), 2)
        ]
    return weights[0]

"""The group of the monomials xⁱyʲ with x^L = y^M = 1, each written as the number i·M + j."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

Shape = tuple[int, ...]
"""A polynomial up to a monomial factor: of all such multiples, the one whose ascending terms come first."""

Automorphism = tuple[list[int], list[int]]
"""The images of the powers of x, and of the powers of y."""


class Monomials:
    def __init__(self, x_order: int, y_order: int) -> None:
        self.x_order, self.y_order, self.size = x_order, y_order, x_order * y_order
        xs = [[(i + a) % x_order * y_order for a in range(x_order)] for i in range(x_order)]
        ys = [[(j + b) % y_order for b in range(y_order)] for j in range(y_order)]
        self.times = [[x + y for x in x_row for y in y_row] for x_row in xs for y_row in ys]
        self.over = [self.times[row.index(0)] for row in self.times]  # over[g][h] is h/g

    def exponents(self, terms: Iterable[int]) -> list[tuple[int, int]]:
        return [divmod(term, self.y_order) for term in terms]

    def text(self, terms: Iterable[int]) -> str:
        """
        >>> Monomials(6, 6).text([0, 1, 20])
        '1+y+x^3y^2'
        """

        def power(variable: str, exponent: int) -> str:
            return f"{variable}^{exponent}" if exponent > 1 else variable * exponent

        return "+".join(power("x", i) + power("y", j) or "1" for i, j in self.exponents(terms))

    def shape(self, terms: list[int]) -> Shape:
        return tuple(min([sorted([row[term] for term in terms]) for row in [self.over[term] for term in terms]]))

    def images(self, shape: Shape, automorphisms: Iterable[Automorphism]) -> Iterator[Shape]:
        times, exponents = self.times, self.exponents(shape)
        return (self.shape([times[xs[i]][ys[j]] for i, j in exponents]) for xs, ys in automorphisms)

    def preimage(self, shape: Shape, automorphism: Automorphism) -> Shape:
        table = [self.times[x][y] for x in automorphism[0] for y in automorphism[1]]
        return self.shape([table.index(term) for term in shape])

    def automorphisms(self) -> list[Automorphism]:
        """x and y go to monomials of the same orders, with no power in common but 1."""
        y_images = self._cycles(self.y_order)
        found = []
        for xs in self._cycles(self.x_order):
            taken = set(xs[1:])
            found += [(xs, ys) for ys in y_images if taken.isdisjoint(ys)]
        return found

    def _cycles(self, order: int) -> list[list[int]]:
        """The powers of each monomial of this order."""
        cycles = []
        for row in self.times:
            powers = [0]
            while row[powers[-1]]:
                powers.append(row[powers[-1]])
            if len(powers) == order:
                cycles.append(powers)
        return cycles

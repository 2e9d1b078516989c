"""A design seen in the cosine basis, and the probes that are made from the slowest cosines."""

from functools import cached_property

import numpy as np
from scipy import fft

from qtrend._checks import Array
from qtrend._design import Design


class Cosines:
    """The cosines cos(πk(i − ½)/m) over a design's m distinct times.

    Rows that share a time share each cosine's value, so their order cannot matter.
    """

    def __init__(self, design: Design) -> None:
        self.design = design
        self._starts = np.flatnonzero(np.diff(design.t, prepend=-np.inf))
        self._counts = np.diff(self._starts, append=len(design.t))
        self.size = len(self._starts)
        self.basis, self.triangle = np.linalg.qr(design.matrix)
        self._probes: dict[tuple[int, int], tuple[Array, Array]] = {}

    @cached_property
    def spectra(self) -> Array:
        return self.transform(self.basis)

    @cached_property
    def unabsorbed(self) -> tuple[tuple[int, ...], Array]:
        """The slow cosines that a fit leaves most of, and the share that it leaves of each."""
        kept = 1 - (self.spectra[:64] ** 2).sum(axis=1)
        return tuple(np.flatnonzero(kept > 0.5).tolist()), kept[kept > 0.5]

    @cached_property
    def back(self) -> Array:
        """The matrix that turns coefficients of the basis into those of the design."""
        return np.asarray(np.linalg.inv(self.triangle))

    @cached_property
    def slope_weights(self) -> Array:
        """The average slope per step, net of the seasons, as a combination of the basis."""
        return self.design.slope_row @ self.back

    def fault(self) -> str | None:
        """Name a column that, at the observed times, repeats the ones before it."""
        design, sizes = self.design, np.abs(self.triangle.diagonal()) / np.sqrt(len(self.basis))
        if twice := [name for j, name in enumerate(design.names) if name in design.names[:j]]:
            return f"The model has two columns named {twice[0]!r}. Rename the covariate."
        if (sizes[: design.terms] < 1e-9).any():
            return f"There are too few distinct times for degree {design.degree}. Lower the degree."
        for name in np.array(design.names, object)[design.terms :][sizes[design.terms :] < 1e-3]:
            if design.covariates is not None and name in design.covariates:
                return (
                    f"The covariate {name!r} is collinear: at the observed times it is constant, "
                    "or repeats the trend, the seasons or other covariates. Leave it out."
                )
            return (
                f"The column {name} is aliased: at the observed times it repeats the columns "
                "before it. Use fewer Fourier pairs or a lower degree."
            )
        return None

    def transform(self, columns: Array) -> Array:
        """Coordinates on the cosines k = 0, ..., m − 1. Functions of time keep their length."""
        if self.size < len(columns):
            columns = (np.add.reduceat(columns, self._starts).T / np.sqrt(self._counts)).T
        return np.asarray(fft.dct(columns, axis=0, norm="ortho"))

    def probes(self, column: int, count: int) -> tuple[Array, Array]:
        """Up to `count` slow cosines made orthonormal to the design, and their spectra.

        Each is multiplied by the given column. For the trend that is the constant. Any other
        column carries its own probes, which puts them beside its frequency and in its phase.
        """
        if (column, count) in self._probes:
            return self._probes[column, count]
        phase = np.repeat(np.pi * (np.arange(self.size) + 0.5) / self.size, self._counts)
        probes = np.empty((0, len(phase)))
        last = min(self.size, 10 * (count + len(self.triangle)))
        for k in range(1 if column else self.design.terms, last):
            candidate = self.basis[:, column] * np.cos(k * phase)
            rest = candidate - self.basis @ (self.basis.T @ candidate)
            rest -= (probes @ rest) @ probes
            # What is left of a candidate that the design nearly holds is no longer slow.
            if rest @ rest > max(0.25 * (candidate @ candidate), 1e-12):
                probes = np.vstack([probes, rest / np.linalg.norm(rest)])
                if len(probes) == count:
                    break
        found = np.ascontiguousarray(probes.T), self.transform(probes.T) ** 2
        if self.basis.size < 100_000:  # Many short series may share them. Long ones fill memory.
            self._probes[column, count] = found
        return found

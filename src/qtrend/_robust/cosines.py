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

    @cached_property
    def spectra(self) -> Array:
        return self.transform(self.basis)

    def transform(self, columns: Array) -> Array:
        """Coordinates on the cosines k = 0, ..., m − 1. Functions of time keep their length."""
        if self.size < len(columns):
            columns = (np.add.reduceat(columns, self._starts).T / np.sqrt(self._counts)).T
        return np.asarray(fft.dct(columns, axis=0, norm="ortho"))

    def probes(self, column: int, first: int, count: int) -> Array:
        """Up to `count` cosines from number `first` on, made orthonormal to the design.

        Each is multiplied by the given column. For the trend that is the constant. A Fourier
        column carries its own probes, which puts them beside its frequency and in its phase.
        """
        phase = np.repeat(np.pi * (np.arange(self.size) + 0.5) / self.size, self._counts)
        probes = np.empty((0, len(phase)))
        for k in range(first, self.size):
            candidate = self.basis[:, column] * np.cos(k * phase)
            rest = candidate - self.basis @ (self.basis.T @ candidate)
            rest -= (probes @ rest) @ probes
            # What is left of a candidate that the design nearly holds is no longer slow.
            if rest @ rest > max(0.25 * (candidate @ candidate), 1e-12):
                probes = np.vstack([probes, rest / np.linalg.norm(rest)])
                if len(probes) == count:
                    break
        return probes.T

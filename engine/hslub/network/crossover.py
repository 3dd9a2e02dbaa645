"""The best of two assignments, part by part (Tinós, Whitley and Chicano's partition crossover)."""

import numpy as np

from hslub.kernels.arrays import Ints, owners, starts
from hslub.kernels.incidence import components
from hslub.network.network import Network


def crossed(network: Network, solution: Ints, other: Ints) -> Ints:
    """Where they differ falls into parts that share no function. Take each from `other` if it
    costs no more there, so that luck in one place is not cancelled by bad luck in another."""
    differs, (edges, members) = solution != other, network.scopes
    inside = differs[members]
    labels = components(starts(inside)[edges], members[inside], network.variables)
    parts = np.full(network.functions, network.variables)
    parts[owners(edges)[inside]] = labels[members[inside]]
    own, theirs = network.costs(solution), network.costs(other)
    changes = np.where(theirs < network.top, (theirs - own).astype(float), np.inf)
    return np.where(np.bincount(parts, changes, network.variables)[labels] <= 0, other, solution)

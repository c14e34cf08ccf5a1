"""The former home of `from_networkx`."""

from gismo.network.graphs import from_networkx

__all__ = ["from_networkx"]

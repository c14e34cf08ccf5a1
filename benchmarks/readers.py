"""The scanners against WNTR, pandapower and matpowercaseframes, on every example network that they and matpower ship.

Run it from the checkout, with the Python of an environment that has those four packages.
"""

import argparse
import inspect
import logging
import re
import tempfile
import time
import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

from gismo.errors import InputError
from gismo.network.read import read_network

METRES = {"m": 1.0, "ft": 0.3048}


class Topology(NamedTuple):
    """A link is its two ends and its length, to nine digits."""

    nodes: set[str]
    links: Counter[tuple[frozenset[str], str]]

    @staticmethod
    def of(nodes: Iterable[object], links: Iterable[tuple[object, object, float]]) -> "Topology":
        keys = ((frozenset((str(one), str(other))), f"{length:.9g}") for one, other, length in links if one != other)
        return Topology(set(map(str, nodes)), Counter(keys))


def ours(path: Path) -> Topology:
    network = read_network(path)
    links, names = network.links, network.names
    lengths = links.lengths() if links.lengths else [Decimal(0)] * len(links)
    scale = METRES.get(links.unit or "", 1.0)
    rows = zip(links.tails.tolist(), links.heads.tolist(), lengths, strict=True)
    return Topology.of(names, ((names[tail], names[head], float(length) * scale) for tail, head, length in rows))


def by_wntr(path: Path) -> Topology:
    model = import_module("wntr").network.WaterNetworkModel(str(path))
    links = ((link.start_node_name, link.end_node_name, getattr(link, "length", 0)) for _, link in model.links())
    return Topology.of(model.node_name_list, links)


def by_matpowercaseframes(path: Path) -> Topology:
    case = import_module("matpowercaseframes").CaseFrames(str(path))
    branches = case.branch[case.branch.BR_STATUS != 0]
    links = zip(branches.F_BUS, branches.T_BUS, strict=True)
    return Topology.of(map(int, case.bus.BUS_I), ((int(tail), int(head), 0) for tail, head in links))


def by_pandapower(path: Path) -> Topology:
    net = import_module("pandapower").from_json(str(path))
    graph = import_module("pandapower.topology").create_nxgraph(net, include_dclines=False)
    names = net.bus.name.dropna().astype(str).str.strip().str.removesuffix(".0")
    called = names.to_dict() if len({*names, ""}) > len(net.bus) else {bus: bus for bus in net.bus.index}
    links = ((called[one], called[other], length) for one, other, length in graph.edges(data="weight"))
    return Topology.of(called.values(), links)


def shipped(package: str, pattern: str) -> list[Path]:
    return sorted(Path(str(import_module(package).__file__)).parent.rglob(pattern))


def pandapower_examples(folder: Path) -> Iterator[Path]:
    """The files that it ships, and every network that it builds with no argument."""
    yield from shipped("pandapower.networks", "*.json")
    for name, build in inspect.getmembers(import_module("pandapower.networks"), inspect.isfunction):
        if build.__module__.startswith("pandapower.networks") and _needs_no_argument(build):
            net = build()
            if hasattr(net, "bus"):
                import_module("pandapower").to_json(net, str(path := folder / f"{name}().json"))
                yield path


def _needs_no_argument(function: Callable[..., Any]) -> bool:
    try:
        inspect.signature(function).bind()
    except TypeError:
        return False
    return True


def timed(reader: Callable[[Path], Topology], path: Path) -> tuple[Topology | str, float]:
    """The topology or the reason for refusing the file, and the CPU seconds."""
    start = time.process_time()
    try:
        answer: Topology | str = reader(path)
    except Exception as fault:
        if reader is ours and not isinstance(fault, InputError):
            raise
        answer = f"refused ({' '.join(str(fault).replace(str(path), '').split())[:100]})"
    return answer, time.process_time() - start


def compare(library: str, reader: Callable[[Path], Topology], paths: Iterable[Path]) -> None:
    files, agreed, our_seconds, their_seconds = 0, 0, 0.0, 0.0
    for path in paths:
        (mine, ours_took), (theirs, theirs_took) = timed(ours, path), timed(reader, path)
        files += 1
        if mine == theirs and not isinstance(mine, str):
            agreed, our_seconds, their_seconds = agreed + 1, our_seconds + ours_took, their_seconds + theirs_took
        else:
            sides = (
                each if isinstance(each, str) else f"{len(each.nodes)} nodes, {each.links.total()} links"
                for each in (mine, theirs)
            )
            print(f"  {path.name}: ours {f'; {library} '.join(sides)}", flush=True)
    print(f"{library}: {agreed} of {files} agree, in {our_seconds:.1f} s against its {their_seconds:.1f} s", flush=True)


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    warnings.simplefilter("ignore")
    logging.disable()
    compare("WNTR", by_wntr, shipped("wntr", "*.inp"))
    scripts = shipped("matpower", "*case*.m") + shipped("matpowercaseframes", "*.m")
    cases = (path for path in scripts if re.search(rb"(?m)^\s*(mpc\.)?bus\s*= \[", path.read_bytes()))
    compare("matpowercaseframes", by_matpowercaseframes, cases)
    with tempfile.TemporaryDirectory() as folder:
        compare("pandapower", by_pandapower, pandapower_examples(Path(folder)))


if __name__ == "__main__":
    main()

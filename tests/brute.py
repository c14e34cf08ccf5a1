"""The definitions, by enumeration. Nothing here calls the product."""

from itertools import combinations, product


def failure_sets(graph, k):
    return [set(nodes) for size in range(min(k, len(graph)) + 1) for nodes in combinations(graph, size)]


def readings(graph, sensors, failed, one_step=False):
    """The sensors that fire `own`, and those that fire `near`."""
    near = {sensor for sensor in sensors if sensor in failed or not failed.isdisjoint(graph[sensor])}
    return frozenset() if one_step else frozenset(failed & set(sensors)), frozenset(near)


def identifies(graph, k, sensors, one_step=False):
    sets = failure_sets(graph, k)
    return len({readings(graph, sensors, failed, one_step) for failed in sets}) == len(sets)


def models(variables, clauses, xors=()):
    """Each model as a tuple that a variable indexes."""

    def true_count(model, literals):
        return sum(model[abs(literal)] == (literal > 0) for literal in literals)

    return [
        model
        for model in product((None,), *[(False, True)] * variables)
        if all(true_count(model, clause) for clause in clauses) and all(true_count(model, xor) % 2 for xor in xors)
    ]


def fixes(all_models, support, targets):
    seen = {}
    for model in all_models:
        values = [model[variable] for variable in targets]
        if seen.setdefault(tuple(model[variable] for variable in support), values) != values:
            return False
    return True


def is_minimal(chosen, is_valid, keep=()):
    return all(item in keep or not is_valid([other for other in chosen if other != item]) for item in chosen)


def deletion(items, is_valid, keep=()):
    """The paper's algorithm, last item first."""
    chosen = list(items)
    for item in reversed(items):
        rest = [other for other in chosen if other != item]
        if item not in keep and is_valid(rest):
            chosen = rest
    return chosen


def cheapest(items, is_valid, cost, keep=()):
    """The least cost of a valid subset, or None."""
    free = [item for item in items if item not in keep]
    subsets = ([*keep, *some] for size in range(len(free) + 1) for some in combinations(free, size))
    return next((sum(map(cost, s)) for s in sorted(subsets, key=lambda s: sum(map(cost, s))) if is_valid(s)), None)

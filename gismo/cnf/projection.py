"""A formula with a support as its projection set, in the form that Arjun and Ganak read."""

import re
from dataclasses import replace

import numpy as np

from gismo.arrays import flags_at
from gismo.cnf.formula import Formula
from gismo.cnf.result import Result
from gismo.cnf.xors import xor_clauses

__all__ = ["projected", "without_xors"]

_TASK = re.compile(r"c\s+t\s+(?:w?p?|pw)mc\s*")
# Their reader takes these words for commands, even with no space after the c, and stops at one that is malformed.
_LIKE_A_COMMAND = re.compile(r"C|c\s*(?:p|ind|red|MUST)(?!\S)")
_COMMAND = re.compile(r"c\s+(?:red(?:\s+-?[1-9][0-9]*)+\s+0\s*|MUST MULTIPLY BY\s+[-+]?[0-9].*)")


def projected(formula: Formula, result: Result) -> Formula:
    kept = flags_at(result.groups.values, formula.variables + 1)
    shown = np.sort(result.groups.values)
    optshow = formula.optshow_for(shown)
    task = "c t pwmc" if formula.weights else "c t pmc"
    comments = [_for_counters(comment, task) for comment in formula.comments]
    if formula.weights and task not in comments:
        comments.insert(0, task)
    return replace(
        formula,
        shown=shown,
        ignored_shown=None,
        optshow=optshow,
        weights=formula.weights.spelt_out(formula.counted()),
        show_keyword="p show" if formula.weights or optshow is not None else formula.show_keyword,
        groups=result.written_groups(),
        names={variable: name for variable, name in formula.names.items() if kept[variable]},
        comments=comments,
    )


def without_xors(formula: Formula) -> Formula:
    """The new variables are outside the projection set, so the count stays."""
    clauses, variables = xor_clauses(formula.xors, formula.variables)
    return replace(formula, variables=variables, clauses=np.concatenate((formula.clauses, clauses)), xors=clauses[:0])


def _for_counters(comment: str, task: str) -> str:
    if _TASK.fullmatch(comment):
        return "c t pwmc" if "w" in comment else task
    return f"c o {comment}" if _LIKE_A_COMMAND.match(comment) and not _COMMAND.fullmatch(comment) else comment

# cython: boundscheck=False, wraparound=False, cdivision=True, initializedcheck=False
"""The cover oracle for k >= 2: a certificate for each unpinned input, renewed when one of its signals goes."""

from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from gismo.gis.cover.crew cimport CLASSIFY, FIND_DOUBLE, SURVEY, Crew
from gismo.gis.cover.prover cimport SAFE, TIGHT, UNDECIDED, WEAK, Prover
from gismo.gis.cover.signals cimport Signals

from gismo.gis.oracle import Verdict


cdef class Certificates:
    cdef public int64_t work
    cdef Signals signals
    cdef Crew crew
    cdef int64_t budget
    # An input's standing holds for as long as all signals of its proof are live.
    cdef vector[char] standing, tight
    cdef vector[vector[int]] proofs, superseded
    cdef vector[int] affected, newly_tight
    cdef object dropped

    def __init__(self, Signals signals, int k, int64_t budget, int threads):
        """`budget` is the work allowed for one question about one input."""
        self.signals, self.budget, self.dropped = signals, budget, Verdict.DROPPED
        self.standing.resize(signals.input_count)
        self.tight.resize(signals.input_count)
        self.proofs.resize(signals.input_count)
        self.crew = Crew(signals, k, threads)
        self.crew.tight, self.crew.proofs = self.tight.data(), self.proofs.data()

    def confusable_inputs(self):
        """Check the support of all groups. This must come before any other call."""
        cdef int source
        self.affected.clear()
        for source in range(self.signals.input_count):
            if not self.signals.pins[source]:
                self.affected.push_back(source)
        # With no answer here there is no result at all, so try harder.
        if self.examine(100 * self.budget):
            return None
        cdef Prover finder = self.crew.finder
        return Verdict.UNKNOWN if finder is None else (list(finder.other), list(finder.one))

    def survey(self, int first, int last):
        """The forced and the undecided among these groups, each judged by the input that it alone pins."""
        cdef Crew crew = self.crew
        cdef int group, source
        cdef size_t i
        crew.tasks.clear()
        crew.without.clear()
        for group in range(first, last):
            source = self.pinned_by(group)
            if source >= 0:
                crew.tasks.push_back(source)
                crew.without.push_back(group)
        self.work += crew.run(SURVEY, self.budget)
        forced, undecided = [], []
        for i in range(crew.tasks.size()):
            if crew.standings[i] == WEAK:
                forced.append(crew.without[i])
            elif crew.standings[i] == UNDECIDED:
                undecided.append(crew.without[i])
            else:
                self.standing[crew.tasks[i]] = crew.standings[i]
                self.proofs[crew.tasks[i]].swap(crew.found_proofs[i])
        return forced, undecided

    cdef int pinned_by(self, int group) noexcept nogil:
        cdef int64_t signal
        cdef int source
        for signal in range(self.signals.group_at[group], self.signals.group_at[group + 1]):
            source = self.signals.inputs[self.signals.inputs_at[signal]]
            if self.signals.inputs_at[signal + 1] - self.signals.inputs_at[signal] == 1:
                if self.signals.pins[source] == 1:
                    return source
        return -1

    def drop(self, int group):
        cdef int64_t signal, at, began = self.work
        cdef int source, own = self.pinned_by(group)
        self.signals.switch(group, False)
        self.affected.assign(<size_t>(own >= 0), own)
        for signal in range(self.signals.group_at[group], self.signals.group_at[group + 1]):
            for at in range(self.signals.inputs_at[signal], self.signals.inputs_at[signal + 1]):
                source = self.signals.inputs[at]
                if source != own and not self.signals.pins[source]:
                    self.affected.push_back(source)
        self.work += 500 + 20 * self.affected.size()
        if self.examine(self.budget):
            self.signals.support[group] = False
            return self.dropped
        cdef Prover finder = self.crew.finder
        if finder is not None and finder.one.size() > finder.other.size():
            self.work += finder.sharpen(20_000 + min(self.work - began, self.budget))
        self.restore(group)
        if finder is None:
            return Verdict.UNKNOWN
        witness = self.signals.witness(finder.one, finder.other)
        self.work += 600 + 80 * len(witness)
        return witness

    def restore(self, int group):
        cdef int64_t signal
        cdef int source
        self.signals.switch(group, True)
        self.signals.support[group] = True
        for signal in range(self.signals.group_at[group], self.signals.group_at[group + 1]):
            source = self.signals.inputs[self.signals.inputs_at[signal]]
            if self.signals.pins[source]:
                self.tight[source] = False

    cdef bint is_intact(self, int source) noexcept nogil:
        cdef int signal
        for signal in self.proofs[source]:
            if not self.signals.live[signal]:
                return False
        return self.standing[source] != UNDECIDED

    cdef bint examine(self, int64_t budget) except -1:
        """Is it proven that no confusable sets differ in an affected input?"""
        cdef Crew crew = self.crew
        cdef int source
        cdef size_t i
        self.newly_tight.clear()
        self.superseded.clear()
        crew.tasks.clear()
        for source in self.affected:
            if not self.is_intact(source):
                crew.tasks.push_back(source)
        self.work += crew.run(CLASSIFY, budget)
        for i in range(crew.passed):
            source = crew.tasks[i]
            if crew.standings[i] == TIGHT and self.standing[source] == SAFE:
                self.newly_tight.push_back(source)
                self.superseded.push_back(self.proofs[source])
            self.standing[source] = crew.standings[i]
            self.proofs[source].swap(crew.found_proofs[i])
            self.tight[source] = crew.standings[i] == TIGHT
        if crew.passed == crew.tasks.size():
            crew.tasks.clear()
            for source in self.affected:
                self.tight[source] = self.standing[source] == TIGHT
                if self.tight[source]:
                    crew.tasks.push_back(source)
            self.work += crew.run(FIND_DOUBLE, budget)
            if crew.passed == crew.tasks.size():
                return True
        # The group comes back, and with it the stronger certificates.
        for i in range(self.newly_tight.size()):
            source = self.newly_tight[i]
            self.standing[source], self.tight[source] = SAFE, False
            self.proofs[source].swap(self.superseded[i])
        return False

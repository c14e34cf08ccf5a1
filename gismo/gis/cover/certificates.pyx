# cython: boundscheck=False, wraparound=False, cdivision=True, initializedcheck=False
"""The cover oracle for k >= 2: a certificate for each unpinned input, renewed when one of its signals goes."""

from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from gismo.gis.cover.prover cimport SAFE, TIGHT, UNDECIDED, WEAK, Prover, Standing
from gismo.gis.cover.setcover cimport ABSENT, FOUND, OUT_OF_WORK, Outcome
from gismo.gis.cover.signals cimport Signals

from gismo.gis.oracle import Verdict


cdef class Certificates:
    cdef Signals signals
    cdef list provers
    cdef Prover prover
    cdef int64_t budget
    # An input's standing holds for as long as all signals of its proof are live.
    cdef vector[char] standing, tight
    cdef vector[vector[int]] proofs, superseded
    cdef vector[int] affected, newly_tight
    cdef object dropped

    def __init__(self, Signals signals, int k, int64_t budget, int threads):
        """`budget` is the work allowed for one question about one input."""
        self.signals, self.budget, self.dropped = signals, budget, Verdict.DROPPED
        self.provers = [Prover(signals, k) for _ in range(threads)]
        self.prover = self.provers[0]
        self.standing.resize(signals.input_count)
        self.tight.resize(signals.input_count)
        self.proofs.resize(signals.input_count)

    @property
    def work(self):
        return sum([(<Prover>prover).covers.work for prover in self.provers])

    def confusable_inputs(self):
        """Check the support of all groups. This must come before any other call."""
        cdef int source
        cdef Outcome outcome
        self.affected.clear()
        for source in range(self.signals.input_count):
            if not self.signals.pins[source]:
                self.affected.push_back(source)
        # With no answer here there is no result at all, so try harder.
        with nogil:
            outcome = self.examine(100 * self.budget)
        if outcome == FOUND:
            return list(self.prover.other), list(self.prover.one)
        return Verdict.UNKNOWN if outcome == OUT_OF_WORK else None

    def survey(self, int thread, int first, int last):
        """The forced and the undecided among these groups, each judged by the input that it alone pins.

        Nothing shared changes but that input's own certificate, so threads can take different groups.
        """
        cdef Prover prover = self.provers[thread]
        cdef vector[int] forced, undecided
        cdef int group, source
        cdef int64_t at
        cdef Standing standing
        with nogil:
            for group in range(first, last):
                source = self.pinned_by(group)
                if source < 0:
                    continue
                prover.wanted.clear()
                for at in range(self.signals.signals_at[source], self.signals.signals_at[source + 1]):
                    if self.signals.group_of[self.signals.signals[at]] != group:
                        prover.wanted.push_back(self.signals.signals[at])
                prover.covers.deadline = prover.covers.work + self.budget
                standing = prover.classify(source)
                if standing == WEAK:
                    forced.push_back(group)
                elif standing == UNDECIDED:
                    undecided.push_back(group)
                else:
                    self.standing[source], self.proofs[source] = standing, prover.proof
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
        cdef Outcome outcome
        cdef int64_t signal, at, began = self.prover.covers.work
        cdef int source, own = self.pinned_by(group)
        self.signals.switch(group, False)
        self.affected.assign(<size_t>(own >= 0), own)
        for signal in range(self.signals.group_at[group], self.signals.group_at[group + 1]):
            for at in range(self.signals.inputs_at[signal], self.signals.inputs_at[signal + 1]):
                source = self.signals.inputs[at]
                if source != own and not self.signals.pins[source]:
                    self.affected.push_back(source)
        self.prover.covers.work += 500 + 20 * self.affected.size()
        with nogil:
            outcome = self.examine(self.budget)
            if outcome == FOUND and self.prover.one.size() > self.prover.other.size():
                self.prover.sharpen(20_000 + self.prover.covers.work - began)
        if outcome == ABSENT:
            self.signals.support[group] = False
            return self.dropped
        self.restore(group)
        if outcome == OUT_OF_WORK:
            return Verdict.UNKNOWN
        witness = self.signals.witness(self.prover.one, self.prover.other)
        self.prover.covers.work += 600 + 80 * len(witness)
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

    cdef Outcome examine(self, int64_t budget) noexcept nogil:
        """Look for confusable sets that differ in an affected input."""
        cdef Outcome outcome = ABSENT
        cdef Standing standing
        cdef int source
        cdef size_t i
        self.newly_tight.clear()
        self.superseded.clear()
        for source in self.affected:
            if not self.is_intact(source):
                self.signals.live_signals(source, self.prover.wanted)
                self.prover.covers.deadline = self.prover.covers.work + budget
                standing = self.prover.classify(source)
                if standing == WEAK or standing == UNDECIDED:
                    outcome = FOUND if standing == WEAK else OUT_OF_WORK
                    break
                if standing == TIGHT and self.standing[source] == SAFE:
                    self.newly_tight.push_back(source)
                    self.superseded.push_back(self.proofs[source])
                self.standing[source], self.proofs[source] = standing, self.prover.proof
            self.tight[source] = self.standing[source] == TIGHT
        if outcome == ABSENT:
            for source in self.affected:
                if self.tight[source]:
                    self.prover.covers.deadline = self.prover.covers.work + budget
                    outcome = self.prover.find_double(source, self.tight.data())
                    if outcome != ABSENT:
                        break
        if outcome != ABSENT:
            # The group comes back, and with it the stronger certificates.
            for i in range(self.newly_tight.size()):
                source = self.newly_tight[i]
                self.standing[source], self.tight[source] = SAFE, False
                self.proofs[source].swap(self.superseded[i])
        return outcome

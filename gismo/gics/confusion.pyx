# cython: boundscheck=False, wraparound=False, cdivision=True, initializedcheck=False
"""The search for two failure sets with the same readings, written apart from the solver that it checks.

If sets A and B agree and a is in A alone, then B sets off every sensor that hears a. So a node is
cleared when no k others can do that, and confused when k - 1 can. Pairs of the rest are tried in turn.
Here a node is anything that can fail, and a sensor is one reading.
"""

from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int64_t
from libcpp.algorithm cimport find, sort
from libcpp.pair cimport pair
from libcpp.vector cimport vector

# Which sensors of a question each node sets off: (node, indices into the question).
ctypedef vector[pair[int, vector[int]]] Options

cdef double SLACK = 1e-6
cdef int HUB_DEGREE = 2000


class OutOfSteps(Exception):
    pass


cdef class Mimicry:
    cdef const int[::1] near, heard
    cdef const int64_t[::1] near_at, heard_at
    cdef int k
    cdef long long steps, deadline
    cdef vector[int] option_of, mimics
    cdef vector[char] in_doubt
    cdef vector[vector[int]] failed, alarms
    cdef int own[2]

    def __init__(self, hears, heard_by, int k):
        self.near, self.near_at = hears.values, hears.starts
        self.heard, self.heard_at = heard_by.values, heard_by.starts
        self.k = k
        self.option_of.assign(<size_t>len(heard_by), -1)
        self.in_doubt.resize(len(heard_by))
        self.failed.resize(2)
        self.alarms.resize(2)

    cdef int spend(self, long long steps) except -1:
        self.steps += steps
        if self.steps > self.deadline:
            raise OutOfSteps
        return 0

    cdef vector[int] sensors_hearing(self, int node):
        cdef vector[int] sensors
        cdef int64_t at
        for at in range(self.heard_at[node], self.heard_at[node + 1]):
            sensors.push_back(self.heard[at])
        return sensors

    cdef bint can_mimic(self, vector[int]& sensors, int room, int without) except -1:
        """Can `room` nodes other than `without` set off all these sensors? If so they are in `mimics`."""
        cdef size_t size = 4 * room * room
        cdef vector[int] part
        if room == 0:
            self.mimics.clear()
            return sensors.empty()
        # Going through a hub's neighbours for each of them would take quadratic time, so try without hubs.
        part = sensors
        while not part.empty() and self.is_hub(part.back()):
            part.pop_back()
        if part.size() < sensors.size():
            if not self.can_mimic(part, room, without):
                return False
            if self.mimics_reach(sensors, part.size()):
                return True
        while room < 1000 and 2 * size <= sensors.size():
            part.assign(sensors.begin(), sensors.begin() + size)
            if not self.can_mimic_all(part, room, without):
                return False
            size *= 3
        return self.can_mimic_all(sensors, room, without)

    cdef bint mimics_reach(self, vector[int]& sensors, size_t first):
        cdef vector[int] heard
        cdef int node
        cdef int64_t at
        cdef size_t i
        for node in self.mimics:
            # Hubs come last among the sensors that hear a node.
            at = self.heard_at[node + 1] - 1
            while at >= self.heard_at[node] and self.is_hub(self.heard[at]):
                heard.push_back(self.heard[at])
                at -= 1
        for i in range(first, sensors.size()):
            if find(heard.begin(), heard.end(), sensors[i]) == heard.end():
                return False
        return True

    cdef inline bint is_hub(self, int sensor):
        return self.near_at[sensor + 1] - self.near_at[sensor] > HUB_DEGREE

    cdef bint can_mimic_all(self, vector[int]& sensors, int room, int without) except -1:
        cdef Options options
        cdef size_t i
        cdef int64_t at
        cdef int node
        cdef vector[double] prices
        self.mimics.clear()
        for i in range(sensors.size()):
            for at in range(self.near_at[sensors[i]], self.near_at[sensors[i] + 1]):
                node = self.near[at]
                if node == without:
                    continue
                if self.option_of[node] < 0:
                    self.option_of[node] = options.size()
                    options.push_back(pair[int, vector[int]](node, vector[int]()))
                options[self.option_of[node]].second.push_back(i)
        # Of the nodes that set off just one sensor, the first will do.
        cdef vector[char] served = vector[char](sensors.size())
        cdef Options useful
        for i in range(options.size()):
            self.option_of[options[i].first] = -1
            if options[i].second.size() == 1:
                if served[options[i].second[0]]:
                    continue
                served[options[i].second[0]] = True
            useful.push_back(options[i])
        self.spend(20 * options.size())
        prices.assign(sensors.size(), 1e-3)
        return self.choose(useful, prices, sensors.size(), room, 150)

    cdef bint choose(self, Options& options, vector[double] prices, int left, int room, int rounds) except -1:
        """Pick `room` options that set off the `left` sensors whose price is not negative."""
        cdef size_t i, j
        cdef int sensor, rarest = -1
        if left == 0:
            return True
        if room == 0 or 3 <= room < left and self.priced_out(options, prices, room, rounds):
            return False
        cdef vector[int] ways = vector[int](prices.size())
        cdef size_t widest = 0
        for i in range(options.size()):
            widest = max(widest, options[i].second.size())
        cdef long long narrowest = left - <long long>(room - 1) * <long long>widest
        for i in range(options.size()):
            if <long long>options[i].second.size() >= narrowest:
                for sensor in options[i].second:
                    ways[sensor] += 1
        for i in range(prices.size()):
            if prices[i] >= 0 and (rarest < 0 or ways[i] < ways[rarest]):
                rarest = i
        cdef vector[pair[int, int]] branches
        for i in range(options.size()):
            if <long long>options[i].second.size() >= narrowest:
                for sensor in options[i].second:
                    if sensor == rarest:
                        branches.push_back(pair[int, int](-<int>options[i].second.size(), i))
        sort(branches.begin(), branches.end())
        self.spend(options.size() + prices.size())

        cdef Options rest
        cdef vector[double] rest_prices
        cdef vector[int] taken, remaining
        cdef int rest_left
        for j in range(branches.size()):
            taken.clear()
            taken.swap(options[branches[j].second].second)  # Later branches do without this option.
            rest_prices, rest_left = prices, left - taken.size()
            for sensor in taken:
                rest_prices[sensor] = -1
            rest.clear()
            for i in range(options.size()):
                if room == 2 and <int>options[i].second.size() < rest_left:
                    continue
                remaining.clear()
                for sensor in options[i].second:
                    if rest_prices[sensor] >= 0:
                        remaining.push_back(sensor)
                if <int>remaining.size() >= (rest_left if room == 2 else 1):
                    rest.push_back(pair[int, vector[int]](options[i].first, remaining))
            self.spend(2 * options.size() + 20 * rest.size())
            if self.choose(rest, rest_prices, rest_left, room - 1, 20):
                self.mimics.push_back(options[branches[j].second].first)
                return True
        return False

    cdef bint priced_out(self, Options& options, vector[double]& prices, int room, int rounds) except -1:
        """Any prices bound the options needed: their sum, less what each option collects beyond 1.

        Options too poor to appear among `room` of them are removed on the way.
        """
        cdef vector[double] collected, slope
        cdef double bound, norm, pace = 1.5, best = -1e18
        cdef size_t i, kept
        cdef int sensor, turn, stalled = 0
        cdef long long steps
        for turn in range(rounds):
            bound, steps = 0, prices.size()
            slope.assign(prices.size(), 1.0)
            collected.assign(options.size(), 0.0)
            for i in range(prices.size()):
                bound += max(prices[i], 0.0)
            for i in range(options.size()):
                steps += 2 + options[i].second.size()
                for sensor in options[i].second:
                    collected[i] += prices[sensor]
                if collected[i] > 1:
                    bound -= collected[i] - 1
                    for sensor in options[i].second:
                        slope[sensor] -= 1
            self.spend(steps)
            if bound > room + SLACK:
                return True
            kept = 0
            for i in range(options.size()):
                if bound + 1 - collected[i] <= room + SLACK:
                    options[kept].first = options[i].first
                    options[kept].second.swap(options[i].second)
                    kept += 1
            options.resize(kept)
            stalled = 0 if bound > best else stalled + 1
            best = max(best, bound)
            if stalled >= 5:
                pace, stalled = pace * 0.6, 0
            norm = 0
            for i in range(prices.size()):
                if prices[i] > 0 or prices[i] == 0 and slope[i] > 0:
                    norm += slope[i] * slope[i]
            if norm == 0 or turn == rounds - 1:
                break
            for i in range(prices.size()):
                if prices[i] >= 0:
                    prices[i] = max(0.0, prices[i] + pace * (room + 0.2 - bound) * slope[i] / norm)
        return False

    cdef void fail(self, int side, int node, int change):
        cdef int64_t at
        if change > 0:
            self.failed[side].push_back(node)
        else:
            self.failed[side].pop_back()
        for at in range(self.heard_at[node], self.heard_at[node + 1]):
            self.alarms[side][self.heard[at]] += change

    cdef bint has_failed(self, int side, int node):
        cdef int other
        for other in self.failed[side]:
            if other == node:
                return True
        return False

    cdef vector[int] silent(self, int side):
        """The sensors that only the other side sets off."""
        cdef vector[pair[int64_t, int]] found
        cdef vector[int] sensors
        cdef int node, sensor
        cdef int64_t at
        cdef size_t i
        for node in self.failed[1 - side]:
            for at in range(self.heard_at[node], self.heard_at[node + 1]):
                sensor = self.heard[at]
                if not self.alarms[side][sensor]:
                    found.push_back(pair[int64_t, int](self.near_at[sensor + 1] - self.near_at[sensor], sensor))
        sort(found.begin(), found.end())
        for i in range(found.size()):
            if i == 0 or found[i].second != found[i - 1].second:
                sensors.push_back(found[i].second)
        return sensors

    cdef bint grow(self) except -1:
        """Add failures to both sides until their alarms agree, keeping each side's own node off the other."""
        cdef vector[int] missing
        cdef int side, node, sensor = -1, short_side = 0
        cdef int64_t at
        cdef bint to_both
        for side in range(2):
            missing = self.silent(side)
            self.spend(20 + 10 * missing.size())
            if not self.can_mimic(missing, self.k - self.failed[side].size(), self.own[1 - side]):
                return False
            if not missing.empty() and (
                sensor < 0 or self.failed[side].size() > self.failed[short_side].size()
            ):
                sensor, short_side = missing[0], side
        if sensor < 0:
            return True
        for at in range(self.near_at[sensor], self.near_at[sensor + 1]):
            node = self.near[at]
            to_both = not self.in_doubt[node]
            if node == self.own[1 - short_side] or to_both and <int>self.failed[1 - short_side].size() == self.k:
                continue
            self.fail(short_side, node, 1)
            if to_both:
                self.fail(1 - short_side, node, 1)
            if self.grow():
                return True
            self.fail(short_side, node, -1)
            if to_both:
                self.fail(1 - short_side, node, -1)
        return False

    cdef bint has_double(self, int node) except -1:
        """Is there a confusion with `node` on one side and a later node in doubt on the other?"""
        cdef vector[int] sensors = self.sensors_hearing(node), others
        cdef int sensor, other, side
        cdef int64_t at
        cdef size_t i
        if self.k == 1:
            sensors.resize(min(sensors.size(), <size_t>1))
        for sensor in sensors:
            for at in range(self.near_at[sensor], self.near_at[sensor + 1]):
                if self.near[at] > node and self.in_doubt[self.near[at]]:
                    others.push_back(self.near[at])
        sort(others.begin(), others.end())
        for side in range(2):
            self.alarms[side].resize(self.near_at.shape[0])
            while not self.failed[side].empty():
                self.fail(side, self.failed[side].back(), -1)
        self.fail(0, node, 1)
        for i in range(others.size()):
            other = others[i]
            if i and other == others[i - 1]:
                continue
            self.own[0], self.own[1] = node, other
            self.fail(1, other, 1)
            if self.grow():
                return True
            self.fail(1, other, -1)
        return False


def search(hears, heard_by, list suspects, int k, long long steps_a_node, long long steps_in_all):
    """Two confusable failure sets or `None`, and the number of suspects on which the steps ran out."""
    cdef Mimicry mimicry = Mimicry(hears, heard_by, k)
    cdef vector[int] sensors
    cdef int node
    undecided = set()
    for node in suspects:
        PyErr_CheckSignals()
        mimicry.deadline = min(mimicry.steps + steps_a_node, steps_in_all)
        mimicry.in_doubt[node] = True
        sensors = mimicry.sensors_hearing(node)
        try:
            if mimicry.can_mimic(sensors, k - 1, node):
                return (list(mimicry.mimics), list(mimicry.mimics) + [node]), 0
            mimicry.in_doubt[node] = mimicry.can_mimic(sensors, k, node)
        except OutOfSteps:
            undecided.add(node)
    for node in suspects:
        PyErr_CheckSignals()
        mimicry.deadline = min(mimicry.steps + steps_a_node, steps_in_all)
        try:
            if mimicry.in_doubt[node] and node not in undecided and mimicry.has_double(node):
                return (list(mimicry.failed[0]), list(mimicry.failed[1])), 0
        except OutOfSteps:
            undecided.add(node)
    return None, len(undecided)

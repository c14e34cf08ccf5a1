from gismo.gis.cover.setcover.table cimport Table


cdef bint greedy(Table table, int limit) noexcept nogil

from gismo.gis.cover.setcover.table cimport Outcome, Table


cdef Outcome search(Table table, int depth, int slots) noexcept nogil

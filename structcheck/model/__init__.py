"""Frozen data in N, mm, kg, s and radians, which every solver reads and none writes."""

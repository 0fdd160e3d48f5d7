"""Published values. N_k counts working sets of k edges; a count is the sum of all N_k."""

# OEIS A062734: all-terminal N_0.. of the complete graph on n nodes
COMPLETE = {
    2: [0, 1],
    3: [0, 0, 3, 1],
    4: [0, 0, 0, 16, 15, 6, 1],
    5: [0, 0, 0, 0, 125, 222, 205, 120, 45, 10, 1],
    6: [0, 0, 0, 0, 0, 1296, 3660, 5700, 6165, 4945, 2997, 1365, 455, 105, 15, 1],
}
# OEIS A255192: all-terminal N_(2n-1).. of the complete bipartite graph K(n, n)
BIPARTITE = {
    2: [4, 1],
    3: [81, 78, 36, 9, 1],
    4: [4096, 8424, 9552, 7464, 4272, 1812, 560, 120, 16, 1],
    5: [
        390625,
        1359640,
        2696200,
        3880300,
        4394600,
        4059000,
        3111140,
        1994150,
        1070150,
        478800,
        176900,
        53120,
        12650,
        2300,
        300,
        25,
        1,
    ],
}
# All-terminal N_0.. of the Petersen graph, from the Tutte polynomial in SageMath's documentation
PETERSEN = [0, 0, 0, 0, 0, 0, 0, 0, 0, 2000, 2172, 1230, 445, 105, 15, 1]
# OEIS A158525: all-terminal counts of wheels, by rim nodes
WHEEL = dict(enumerate([38, 134, 462, 1582, 5406, 18462, 63038, 215230, 734846, 2508926], 3))
# OEIS A349594: counts of ladders between opposite corners, by rungs
LADDER = dict(enumerate([1, 7, 40, 216, 1144, 6016, 31552, 165312, 865792, 4533760, 23739904, 124305408], 1))
# OEIS A373037: counts of square grids between opposite corners, by nodes a side
GRID = dict(enumerate([7, 1135, 3329245, 167176484530, 140386491543732211, 1946586793700869420041631], 2))
# OEIS A359992: all-terminal counts of square grids
GRID_ALL = dict(enumerate([5, 431, 555195, 10286937043, 2692324030864335], 2))

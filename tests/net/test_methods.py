"""The graph and its layout on seeded random nets, against a search of every path."""

import random
from itertools import combinations, pairwise

from apps.net.methods.graph import Graph, carry, path_of
from apps.net.methods.layout import lay_out


def paths(edges, start):
    yield [start]
    for lower, upper in edges:
        if lower == start:
            yield from ([start, *rest] for rest in paths(edges, upper))


def nets():
    for seed in range(150):
        chance = random.Random(seed)
        modes, edges = list("abcdefghi"), []
        for lower, upper in dict.fromkeys(tuple(chance.choices(modes, k=2)) for _ in range(chance.randrange(25))):
            back = [path for path in paths(edges, upper) if path[-1] == lower]
            cycle = Graph(edges).cycle(lower, upper)
            assert len(cycle) == min((len(path) + 1 for path in back), default=0)
            assert not cycle or (cycle[0] == lower and cycle[1:] in back)
            edges += [] if back else [(lower, upper)]
        yield chance, modes, edges


def test_the_worst_severity_is_carried_by_the_shortest_path_within_one_scale():
    for chance, modes, edges in nets():
        severities = {mode: chance.choice([None, *range(1, 6)]) for mode in modes}
        scales = {mode: chance.choice([10, 10, 10, 5]) for mode in modes}
        carried = carry(Graph(edges), severities, scales)
        for mode in modes:
            level = [path[1:] for path in paths(edges, mode) if len({scales[each] for each in path}) == 1]
            offers = [(severities[path[-1]], -len(path), path) for path in level if path and severities[path[-1]]]
            assert (mode in carried) == bool(offers)
            if offers:
                assert (carried[mode].severity, path_of(mode, carried)) in [
                    (severity, path) for severity, steps, path in offers if (severity, steps) == max(offers)[:2]
                ]


def test_causes_stand_to_the_right_and_nothing_overlaps():
    for _chance, modes, edges in nets():
        layout = lay_out(modes, edges)
        for (layer, height), (other_layer, other) in combinations(layout.places.values(), 2):
            assert layer != other_layer or abs(height - other) > 0.99
        for (lower, upper), heights in layout.passages.items():
            assert layout.places[lower][0] - layout.places[upper][0] == len(heights) + 1
            for layer, height in enumerate(heights, layout.places[upper][0] + 1):
                assert all(at != layer or abs(height - middle) > 0.5 for at, middle in layout.places.values())


def test_a_tree_is_drawn_without_crossings():
    chance = random.Random(1)
    edges = [(str(mode), str(chance.randrange(mode))) for mode in range(1, 60)]
    places = lay_out(chance.sample([str(mode) for mode in range(60)], 60), edges).places
    drawn = sorted((*places[lower], places[upper][1]) for lower, upper in edges)
    assert all(one[0] != other[0] or one[2] <= other[2] for one, other in pairwise(drawn))

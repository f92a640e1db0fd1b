"""The figures and worked examples of Chiarelli et al. (arXiv 2312.01804), solved and printed."""

from itertools import combinations, pairwise

import fairposet
from fairposet import ColouringInstance, modular_partition


def path(name, length):
    return list(pairwise(f"{name}{place}" for place in range(1, length + 1)))


def show(title, graph, agents, method):
    result = fairposet.solve(graph, agents, method=method, minimal=True)
    print(f"\n{title}: value {result.value}, {result.status} by {result.method}")
    for agent in sorted(result.allocation, key=result.allocation.get):
        bundle = " ".join(result.allocation[agent])
        print(f"  misses {result.dissatisfaction[agent]:2} with {bundle}")


def figure_1():
    across = [("a1", "b2"), ("a2", "b3"), ("a2", "b4"), ("b2", "a4"), ("b5", "a7"), ("b6", "a8")]
    graph = fairposet.PreferenceGraph([*path("a", 8), *path("b", 6), *across])
    show("Figure 1, width two, 4 agents", graph, 4, "width-two")


def figure_2():
    for agents in (5, 6):
        graph = fairposet.PreferenceGraph([pair for name in "abc" for pair in path(name, agents)])
        title = f"Figure 2, three paths, {agents} agents, 3(k - 1)/2 = {3 * (agents - 1) / 2:g}"
        show(title, graph, agents, "paths")


def stars_that_defeat_the_greedy():
    leaves = {"a": 10, "b": 1, "c": 1, "d": 1}
    pairs = [(root, f"{root}{leaf + 1}") for root in leaves for leaf in range(leaves[root])]
    title = "After Theorem 7, 17 items in stars, 2 agents who should each cover 15"
    show(title, fairposet.PreferenceGraph(pairs), 2, "two-agents")


def reduction_from_colouring():
    print("\nTheorem 5, three colours")
    graphs = {"a cycle of five": pairwise("vwxyzv"), "a clique of four": combinations("wxyz", 2)}
    for name, edges in graphs.items():
        instance = ColouringInstance(edges, colours=3)
        result = fairposet.solve(
            instance.graph, ["red", "green", "blue"], at_most=instance.threshold, method="cp-sat"
        )
        print(
            f"  {name}: {len(instance.graph)} items, at most {instance.threshold}? {result.answer}"
        )
        if result.answer == "yes":
            print(f"    {instance.colouring(result.allocation)}")


def modular_partitions():
    print("\nTheorem 9, taken on the order")
    graphs = {
        "a > b > c and a > c": fairposet.PreferenceGraph([("a", "b"), ("b", "c"), ("a", "c")]),
        "a > b beside u and v": fairposet.PreferenceGraph([("a", "b")], items=["u", "v"]),
    }
    for name, graph in graphs.items():
        modules = [f"{kind} {' '.join(items)}" for kind, items in modular_partition(graph)]
        print(f"  {name}: {', '.join(modules)}")


if __name__ == "__main__":
    figure_1()
    figure_2()
    stars_that_defeat_the_greedy()
    reduction_from_colouring()
    modular_partitions()

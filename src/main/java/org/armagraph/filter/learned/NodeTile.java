package org.armagraph.filter.learned;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;
import org.armagraph.graph.Graph;
import org.armagraph.linalg.ReverseCuthillMcKee;
import org.armagraph.linalg.SparseMatrix;

/**
 * A compact part of a graph: a core of nodes whose gaps it fills, and then a halo of their neighbours, which only
 * inform them.
 */
public final class NodeTile implements Serializable {
    /** Comparing all pairs of a tile's nodes costs about as much as one round of EM at this size. */
    private static final int MAX_CORE = 400;

    public final int[] nodes;

    /** The first this many of {@link #nodes} are the core, in increasing order. */
    public final int core;

    NodeTile(int[] nodes, int core) {
        this.nodes = nodes;
        this.core = core;
    }

    /** Tiles whose cores hold each node once. Without edges, they are runs of consecutive nodes. */
    public static List<NodeTile> cover(Graph graph) {
        SparseMatrix edges = graph.symmetrized().adjacency();
        List<int[]> cores = new ArrayList<>();
        bisect(edges, IntStream.range(0, graph.size()).toArray(), cores);
        return cores.stream()
                .map(core -> {
                    IntStream halo = Arrays.stream(core)
                            .flatMap(node -> Arrays.stream(
                                    edges.columns(), edges.rowStarts()[node], edges.rowStarts()[node + 1]));
                    return new NodeTile(
                            IntStream.concat(Arrays.stream(core).sorted(), halo)
                                    .distinct()
                                    .limit(2L * core.length)
                                    .toArray(),
                            core.length);
                })
                .toList();
    }

    /** Halves a breadth-first order from a peripheral node, which cuts across the longest direction. */
    private static void bisect(SparseMatrix edges, int[] nodes, List<int[]> cores) {
        if (nodes.length <= MAX_CORE) {
            cores.add(nodes);
            return;
        }
        int[] order = ReverseCuthillMcKee.order(edges);
        for (int[] half : List.of(
                Arrays.copyOf(order, order.length / 2), Arrays.copyOfRange(order, order.length / 2, order.length))) {
            Arrays.sort(half);
            bisect(
                    edges.select(half),
                    Arrays.stream(half).map(place -> nodes[place]).toArray(),
                    cores);
        }
    }

    /** The tile of the nodes at some increasing indices of {@link #nodes}. */
    NodeTile keep(int[] places) {
        return new NodeTile(Arrays.stream(places).map(place -> nodes[place]).toArray(), (int)
                Arrays.stream(places).filter(place -> place < core).count());
    }

    /** The indices in {@link #nodes} of the nodes of a part of this tile. */
    public int[] placesOf(NodeTile part) {
        return Arrays.stream(part.nodes)
                .map(node -> ArrayUtils.indexOf(nodes, node))
                .toArray();
    }

    /** Whether this is what is modelled of another tile. Cores do not overlap, so one node of the core tells. */
    public boolean isPartOf(NodeTile whole) {
        return Arrays.binarySearch(whole.nodes, 0, whole.core, nodes[0]) >= 0;
    }
}

package org.armagraph.graph;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.armagraph.SharedData;

/** Graphs that several tests use. */
public final class TestGraphs {
    private TestGraphs() {}

    /** The paper's directed graph of six nearest neighbours. */
    public static Graph molene() {
        List<String[]> rows = SharedData.rows(SharedData.path("molene/nodes.csv"));
        double[][] axes = new double[2][];
        Arrays.setAll(
                axes,
                axis -> rows.stream()
                        .skip(1)
                        .mapToDouble(row -> Double.parseDouble(row[axis + 1]))
                        .toArray());
        return Graph.nearestNeighbors(Coordinates.geographic(axes[0], axes[1]), 6);
    }

    public static Coordinates scattered(int size, long seed) {
        Random random = new Random(seed);
        return Coordinates.planar(
                random.doubles(size).toArray(), random.doubles(size).toArray());
    }

    /** Edges from each node to the next. */
    public static Graph path(int size) {
        return edges(
                size, IntStream.range(0, 2 * (size - 1)).map(i -> (i + 1) / 2).toArray());
    }

    /** A directed graph of unit weights, from each edge's source and target in turn. */
    public static Graph edges(int size, int... ends) {
        return Graph.directed(
                size,
                IntStream.range(0, ends.length / 2).map(e -> ends[2 * e]).toArray(),
                IntStream.range(0, ends.length / 2).map(e -> ends[2 * e + 1]).toArray(),
                IntStream.range(0, ends.length / 2).mapToDouble(e -> 1).toArray());
    }

    /** A directed graph with repeated edges, loops and weights of about {@code scale}. */
    public static Graph random(Random random, int size, int edges, double scale) {
        return Graph.directed(
                size,
                random.ints(edges, 0, size).toArray(),
                random.ints(edges, 0, size).toArray(),
                random.doubles(edges, 0.1 * scale, scale).toArray());
    }
}

package org.armagraph.graph;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntUnaryOperator;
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

    /** The x and the y of random points in a square. */
    public static double[][] axes(int size, long seed) {
        Random random = new Random(seed);
        return new double[][] {
            random.doubles(size).toArray(), random.doubles(size).toArray()
        };
    }

    public static Coordinates scattered(int size, long seed) {
        double[][] axes = axes(size, seed);
        return Coordinates.planar(axes[0], axes[1]);
    }

    /** Each of some random points in a square reads its six nearest. */
    public static Graph nearest(int size) {
        return Graph.nearestNeighbors(scattered(size, size), 6);
    }

    /** The same undirected, with unit weights. */
    public static Graph planar(int size) {
        var links = nearest(size).adjacency();
        double[] ones = new double[links.nonzeros()];
        Arrays.fill(ones, 1);
        return Graph.undirected(size, links.columns(), links.rows(), ones);
    }

    /** A directed graph with the given edges, whose weights lie within a factor of two below {@code weight}. */
    public static Graph of(int size, int edges, IntUnaryOperator source, IntUnaryOperator target, double weight) {
        return Graph.directed(
                size,
                IntStream.range(0, edges).map(source).toArray(),
                IntStream.range(0, edges).map(target).toArray(),
                new Random(edges).doubles(edges, weight / 2, weight).toArray());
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

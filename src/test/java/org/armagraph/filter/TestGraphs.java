package org.armagraph.filter;

import java.util.Arrays;
import java.util.Random;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.armagraph.graph.Coordinates;
import org.armagraph.graph.Graph;

/** Seeded graphs of the shapes that trouble solvers. */
public final class TestGraphs {
    private TestGraphs() {}

    /** Each of some random points in a square reads its six nearest. */
    public static Graph nearest(int size) {
        Random random = new Random(size);
        return Graph.nearestNeighbors(
                Coordinates.planar(
                        random.doubles(size).toArray(), random.doubles(size).toArray()),
                6);
    }

    /** The same undirected, with unit weights. */
    public static Graph planar(int size) {
        var links = nearest(size).adjacency();
        return Graph.undirected(size, links.columns(), links.rows(), ones(links.nonzeros()));
    }

    /** A directed graph with the given edges, whose weights lie within a factor of two below {@code weight}. */
    static Graph of(int size, int edges, IntUnaryOperator source, IntUnaryOperator target, double weight) {
        return Graph.directed(
                size,
                IntStream.range(0, edges).map(source).toArray(),
                IntStream.range(0, edges).map(target).toArray(),
                new Random(edges).doubles(edges, weight / 2, weight).toArray());
    }

    private static double[] ones(int count) {
        double[] ones = new double[count];
        Arrays.fill(ones, 1);
        return ones;
    }
}

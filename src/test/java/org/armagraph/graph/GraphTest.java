package org.armagraph.graph;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Comparator;
import java.util.Random;
import java.util.stream.IntStream;
import org.armagraph.BadInputException;
import org.junit.jupiter.api.Test;

class GraphTest {
    @Test
    void anEdgeSetsTheTargetsRowAndARepeatKeepsItsLargestWeight() {
        int[] sources = {0, 0, 1, 2, 2};
        int[] targets = {1, 1, 0, 2, 0};
        double[] weights = {2, 5, 3, 7, 0};
        Graph directed = Graph.directed(4, sources, targets, weights);
        assertThat(directed.adjacency().toDense())
                .isDeepEqualTo(new double[][] {{0, 3, 0, 0}, {5, 0, 0, 0}, {0, 0, 7, 0}, {0, 0, 0, 0}});
        Graph undirected = Graph.undirected(4, sources, targets, weights);
        assertThat(undirected.adjacency().toDense())
                .isDeepEqualTo(new double[][] {{0, 5, 0, 0}, {5, 0, 0, 0}, {0, 0, 7, 0}, {0, 0, 0, 0}});
        assertThat(directed.edges()).isEqualTo(3);
        assertThat(undirected.edges()).isEqualTo(2);
        assertThat(directed.components()).containsExactly(0, 0, 1, 2);
    }

    @Test
    void selectionReordersDropsAndAddsNodes() {
        Graph chosen = TestGraphs.path(4).select(new int[] {2, -1, 1});
        assertThat(chosen.adjacency().toDense()).isDeepEqualTo(new double[][] {{0, 0, 1}, {0, 0, 0}, {0, 0, 0}});
        assertThat(chosen.components()).containsExactly(0, 1, 0);
    }

    @Test
    void badEdgesAndPositionsAreRefused() {
        int[] zero = {0};
        for (double weight : new double[] {-1, Double.NaN, Double.POSITIVE_INFINITY}) {
            assertThatThrownBy(() -> Graph.directed(1, zero, zero, new double[] {weight}))
                    .isInstanceOf(BadInputException.class)
                    .hasMessageContaining("weight " + weight);
        }
        assertThatThrownBy(() -> TestGraphs.edges(2, 0, 2)).hasMessageContaining("0 to 1");
        assertThatThrownBy(() -> TestGraphs.edges(-1)).hasMessageContaining("0 or more");
        assertThatThrownBy(() -> Coordinates.geographic(new double[] {148}, new double[] {3}))
                .hasMessageContaining("swapped");
        assertThatThrownBy(() -> Graph.nearestNeighbors(TestGraphs.scattered(3, 0), 0))
                .hasMessageContaining("--neighbors");
    }

    @Test
    void neighboursAreThoseOfAFullSortWithTiesToTheLowerIndex() {
        Random random = new Random(1);
        for (int trial = 0; trial < 60; trial++) {
            int size = 1 + random.nextInt(200);
            int count = 1 + random.nextInt(9);
            int side = 1 + random.nextInt(12);
            double unit = new double[] {1, 0.1, 1e-200, 1e300}[trial % 4];
            int[][] cells = IntStream.range(0, 3)
                    .mapToObj(axis -> random.ints(size, 0, side).toArray())
                    .toArray(int[][]::new);
            double[][] axes = Arrays.stream(cells)
                    .map(axis -> Arrays.stream(axis).mapToDouble(i -> i * unit).toArray())
                    .toArray(double[][]::new);
            int[] expected = IntStream.range(0, size)
                    .flatMap(node -> IntStream.range(0, size)
                            .filter(other -> other != node)
                            .boxed()
                            .sorted(Comparator.comparingInt(other -> Arrays.stream(cells)
                                    .mapToInt(axis -> (axis[node] - axis[other]) * (axis[node] - axis[other]))
                                    .sum()))
                            .limit(count)
                            .mapToInt(other -> other))
                    .toArray();
            assertThat(Coordinates.planar(axes[0], axes[1], axes[2]).nearest(count))
                    .isEqualTo(expected);
        }
    }

    @Test
    void aCrowdOfCoincidentPointsIsOrdinary() {
        double[] zeros = new double[200_000];
        Graph graph = Graph.nearestNeighbors(Coordinates.planar(zeros, zeros), 2);
        assertThat(graph.adjacency().entry(199_999, 1)).isCloseTo(0.5, within(1e-15));
        assertThat(graph.components()).containsOnly(0);
    }

    @Test
    void greatCirclesCrossTheAntimeridian() {
        Coordinates places = Coordinates.geographic(new double[] {0, 0, 0, 90}, new double[] {179.5, 170, -179.5, 12});
        assertThat(places.nearest(1)[0]).isEqualTo(2);
        assertThat(places.distance(places.points(), 0, 2)).isCloseTo(111.195, within(1e-3));
        assertThat(places.distance(places.points(), 1, 3)).isCloseTo(10_007.56, within(1e-2));
    }

    @Test
    void weightsFollowThePapersFormula() {
        Coordinates line = Coordinates.planar(new double[] {0, 1, 3}, new double[3]);
        double unit = 4;
        double[] sums = {
            Math.exp(-1 / unit) + Math.exp(-9 / unit),
            Math.exp(-1 / unit) + Math.exp(-4 / unit),
            Math.exp(-4 / unit) + Math.exp(-9 / unit)
        };
        assertThat(Graph.nearestNeighbors(line, 6).adjacency().entry(2, 1))
                .isCloseTo(Math.exp(-4 / unit) / Math.sqrt(sums[1] * sums[2]), within(1e-15));
    }

    @Test
    void aRemoteNodeStaysJoined() {
        double[] x = new Random(2).doubles(500).toArray();
        x[0] = 1e9;
        Graph graph = Graph.nearestNeighbors(Coordinates.planar(x, new double[500]), 6);
        assertThat(graph.edges()).isEqualTo(3000);
        assertThat(Arrays.stream(Shift.of(graph.symmetrized()).matrix().values()))
                .allMatch(Double::isFinite);
    }
}

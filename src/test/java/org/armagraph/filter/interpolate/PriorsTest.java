package org.armagraph.filter.interpolate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.armagraph.graph.Graph;
import org.armagraph.graph.Shift;
import org.armagraph.graph.TestGraphs;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class PriorsTest {
    private static final double GAP = Double.NaN;

    private static SignalWindow gappy(Random random, long[] times, int nodes) {
        return new SignalWindow(
                times,
                random.doubles((long) times.length * nodes)
                        .map(value -> value < 0.4 ? GAP : 10 * value)
                        .toArray());
    }

    private static JointPrior prior(Graph graph, SignalWindow all, double magnitude) {
        return JointPrior.candidates(graph, new Moments(graph.size(), magnitude).add(all))[0];
    }

    @Test
    void theJointPriorMinimisesItsEnergyOnUnevenSteps() {
        int nodes = 7;
        long[] times = {0, 1, 2, 5, 6, 20, 22, 23, 24};
        int steps = times.length;
        Graph graph = TestGraphs.of(nodes, 9, e -> e % nodes, e -> (e + 1 + e / nodes) % nodes, 3)
                .symmetrized();
        SignalWindow window = gappy(new Random(1), times, nodes);
        double[] given = window.values().clone();
        prior(graph, window, 10).withWeights(0.3, 0.2).fill(window, OutageBoundaries.NONE);

        RealMatrix laplacian = MatrixUtils.createRealMatrix(
                Shift.of(graph, Shift.Kind.LAPLACIAN).matrix().toDense());
        laplacian = laplacian.scalarMultiply(nodes / laplacian.getTrace());
        double unit = Math.pow(1.0 * 3 * 14 * 2, 1.0 / 8);
        double[][] anomalies = new double[steps][nodes];
        for (int node = 0; node < nodes; node++) {
            double mean = Arrays.stream(given, node * steps, (node + 1) * steps)
                    .filter(Double::isFinite)
                    .average()
                    .orElseThrow();
            for (int t = 0; t < steps; t++) {
                anomalies[t][node] = window.values()[node * steps + t] - mean;
            }
        }
        for (int t = 0; t < steps; t++) {
            RealVector x = MatrixUtils.createRealVector(anomalies[t]);
            RealVector gradient = x.mapMultiply(0);
            double shortest = Double.POSITIVE_INFINITY;
            for (int other : new int[] {t - 1, t + 1}) {
                if (other >= 0 && other < steps) {
                    double interval = (double) Math.abs(times[t] - times[other]) / unit;
                    RealVector change = x.subtract(MatrixUtils.createRealVector(anomalies[other]))
                            .mapDivide(interval);
                    gradient = gradient.add(laplacian.operate(change)).add(change.mapMultiply(0.3));
                    shortest = Math.min(shortest, interval);
                }
            }
            gradient = gradient.add(laplacian.operate(x).mapMultiply(0.2 * shortest));
            for (int node = 0; node < nodes; node++) {
                int cell = node * steps + t;
                assertThat(Double.isNaN(given[cell]) ? gradient.getEntry(node) : window.values()[cell] - given[cell])
                        .isCloseTo(0, within(1e-6));
            }
        }
    }

    @ParameterizedTest
    @ValueSource(doubles = {1, 1e300, 1e-300})
    void anIsolatedNodeGetsALineAndASilentOneItsNeighborOrNothing(double scale) {
        Graph graph = TestGraphs.of(4, 1, e -> 1, e -> 2, 1);
        double[] values = {GAP, 2, GAP, 12, GAP, 5, 5, 5, 5, 5, GAP, GAP, GAP, GAP, GAP, GAP, GAP, GAP, GAP, GAP};
        SignalWindow window = new SignalWindow(
                new long[] {-4, 0, 1, 10, 11},
                Arrays.stream(values).map(v -> v * scale).toArray());
        JointPrior prior = prior(graph, window, 12 * scale);
        prior.fill(window, OutageBoundaries.NONE);
        assertThat(Arrays.stream(window.values(), 0, 15).map(v -> v / scale).toArray())
                .containsExactly(new double[] {2, 2, 3, 12, 12, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5}, within(1e-9));
        assertThat(Arrays.stream(window.values(), 15, 20).allMatch(Double::isNaN))
                .isTrue();
        assertThat(prior.determines(3)).isFalse();
    }

    @Test
    void aStationThatRanOnlyInSummerIsNotTakenForAWarmOne() {
        int steps = 400;
        double[] values = new double[10 * steps];
        Arrays.setAll(
                values,
                cell -> cell < steps / 2 ? GAP : 10 * Math.sin(2 * Math.PI * (cell % steps - steps / 2.0) / steps));
        SignalWindow window = new SignalWindow(LongStream.range(0, steps).toArray(), values);
        Moments moments = new Moments(10, 10).add(window);
        JointPrior naive = JointPrior.candidates(TestGraphs.planar(10), moments)[0];
        double[][] sums = naive.sums();
        naive.measure(window, sums);
        naive.refined(sums, moments)[0].fill(window, OutageBoundaries.NONE);
        assertThat(values[steps / 4]).isCloseTo(-10, within(1.0));
    }

    @Test
    void heldOutReadingsTellIndependentWalksFromSharedNoise() {
        int nodes = 20;
        int steps = 300;
        Random random = new Random(2);
        double[] shared = random.doubles(steps).toArray();
        double[][] kinds = new double[2][nodes * steps];
        for (int cell = 0; cell < nodes * steps; cell++) {
            kinds[0][cell] = (cell % steps == 0 ? 0 : kinds[0][cell - 1]) + random.nextGaussian();
            kinds[1][cell] = 20 * shared[cell % steps] + random.nextGaussian();
        }
        JointPrior[] chosen = new JointPrior[2];
        for (int kind = 0; kind < 2; kind++) {
            SignalWindow all = new SignalWindow(
                    LongStream.range(0, steps).toArray(),
                    Arrays.stream(kinds[kind])
                            .map(v -> random.nextInt(10) == 0 ? GAP : v)
                            .toArray());
            JointPrior[] candidates = JointPrior.candidates(TestGraphs.planar(nodes), new Moments(nodes, 100).add(all));
            chosen[kind] = JointPriorSearch.choose(candidates, List.of(all), Integer.MAX_VALUE)
                    .from(candidates);
        }
        assertThat(chosen[0].epsilon() / chosen[0].gamma()).isGreaterThan(10);
        assertThat(chosen[1].epsilon() / chosen[1].gamma()).isLessThan(0.1);
    }

    @ParameterizedTest
    @EnumSource(
            value = Shift.Kind.class,
            mode = EnumSource.Mode.EXCLUDE,
            names = {"ADJACENCY", "RANDOM_WALK"})
    void theGraphPriorSolvesThePapersSystem(Shift.Kind kind) {
        int nodes = 30;
        int steps = 21;
        Graph graph = TestGraphs.nearest(nodes);
        SignalWindow block = gappy(new Random(3), LongStream.range(0, steps).toArray(), nodes);
        double[] given = block.values().clone();
        assertThat(new GraphPrior(graph, kind, 2).smooth(block, 1e-12, 1000)).isEqualTo(-1);
        for (int step = 0; step < steps; step++) {
            RealMatrix system = MatrixUtils.createRealMatrix(
                            Shift.of(graph.symmetrized(), kind).matrix().toDense())
                    .scalarMultiply(2);
            RealVector right = MatrixUtils.createRealVector(new double[nodes]);
            for (int node = 0; node < nodes; node++) {
                if (!Double.isNaN(given[node * steps + step])) {
                    system.addToEntry(node, node, 1);
                    right.setEntry(node, given[node * steps + step]);
                }
            }
            assertThat(block.slice(step, step + 1).values())
                    .containsExactly(
                            new LUDecomposition(system).getSolver().solve(right).toArray(), within(1e-8));
        }
        assertThat(new GraphPrior(graph, kind, 2).smooth(new SignalWindow(block.times(), given), 1e-12, 2))
                .isZero();
    }

    @Test
    void theGraphPriorLeavesAComponentWithoutAReadingMissing() {
        GraphPrior prior = new GraphPrior(TestGraphs.of(3, 1, e -> 0, e -> 1, 1), Shift.Kind.LAPLACIAN, 1);
        SignalWindow block = new SignalWindow(new long[] {1, 2}, new double[] {7, GAP, GAP, GAP, GAP, 3});
        assertThat(prior.undetermined(block).cardinality()).isEqualTo(3);
        prior.smooth(block, 1e-12, 10);
        assertThat(IntStream.range(0, 6).filter(cell -> Double.isNaN(block.values()[cell])))
                .containsExactly(1, 3, 4);
        assertThat(block.values()[2]).isCloseTo(7, within(1e-9));
    }

    @Test
    void gapsThatTheGraphPriorBarelyReachesAreNotPassedOffAsZero() {
        for (Shift.Kind kind : List.of(Shift.Kind.LAPLACIAN, Shift.Kind.NORMALIZED_LAPLACIAN)) {
            for (double link : new double[] {1e-4, 1e-12}) {
                Graph island = Graph.undirected(4, new int[] {0, 1, 2}, new int[] {1, 2, 3}, new double[] {1, link, 1});
                SignalWindow block = new SignalWindow(new long[] {1, 2}, new double[] {5, 5, 5, 5, 5, GAP, GAP, GAP});
                GraphPrior prior = new GraphPrior(island, kind, 1);
                assertThat(prior.undetermined(block).cardinality()).isEqualTo(link < 1e-10 ? 2 : 0);
                assertThat(prior.smooth(block, 1e-10, 100)).isEqualTo(-1);
                assertThat(block.values()[6]).isCloseTo(5, within(1e-3));
                assertThat(block.values()[7]).isCloseTo(link < 1e-10 ? GAP : 5, within(1e-3));
            }
            SignalWindow ends = new SignalWindow(new long[1], new double[] {1, GAP, GAP, 4});
            assertThat(new GraphPrior(TestGraphs.path(4), kind, 1e-22).smooth(ends, 1e-10, 100))
                    .isZero();
        }
    }
}

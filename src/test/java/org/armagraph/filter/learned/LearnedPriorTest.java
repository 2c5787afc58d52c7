package org.armagraph.filter.learned;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.armagraph.filter.interpolate.SignalWindow;
import org.armagraph.graph.TestGraphs;
import org.junit.jupiter.api.Test;

class LearnedPriorTest {
    private static final LearningBudget QUICK = new LearningBudget(10_000, 2, 3, 8);

    private static SignalWindow filled(TilePrior prior, SignalWindow given) {
        SignalWindow filled = given.copy();
        prior.fill(given, filled);
        return filled;
    }

    private static double moleneError(BiConsumer<double[], Random> damage) {
        SignalWindow truth = Fields.shared("molene");
        SignalWindow given = truth.copy();
        damage.accept(given.values(), new Random(2));
        double[] values = filled(
                        Fields.fit(given, TestGraphs.molene().symmetrized(), 256, LearningBudget.of(32, 744)), given)
                .values();
        return IntStream.range(0, values.length)
                .filter(cell -> Double.isNaN(given.values()[cell]))
                .mapToDouble(cell -> Math.abs(values[cell] - truth.values()[cell]))
                .average()
                .orElseThrow();
    }

    @Test
    void fillsOutagesOfMolene() {
        assertThat(moleneError((values, random) -> {
                    for (int outage = 0; outage < 3 * 32; outage++) {
                        int start = outage / 3 * 744 + random.nextInt(720);
                        Arrays.fill(values, start, start + 24, Double.NaN);
                    }
                }))
                .isLessThan(0.43);
    }

    @Test
    void spikesDoNotLeakIntoTheGaps() {
        assertThat(moleneError((values, random) -> Arrays.setAll(
                        values,
                        cell -> random.nextInt(5) == 0
                                ? Double.NaN
                                : values[cell] + (random.nextInt(500) == 0 ? 40 : 0))))
                .isLessThan(0.32);
    }

    @Test
    void theMeanMinimisesTheEnergyOverTheGapsAlone() {
        SignalWindow window = Fields.synthetic(4, 40, 1);
        Random random = new Random(1);
        Arrays.setAll(window.values(), cell -> random.nextInt(3) == 0 ? Double.NaN : window.values()[cell]);
        double[][] z = new Standardization(window).forward(window);
        Autoregression model =
                new Autoregression(new Similarity(z, Fields.isolated(4)), new int[] {2, 0, 3, 1}, 8, true);
        Arrays.stream(model.coefficients)
                .forEach(row -> Arrays.setAll(row, k -> k == 0 ? 1 : 0.2 * random.nextGaussian()));
        TileState state = new TileState(model, z, window.times(), 1, 8);
        state.weighRobustly(false);
        new Posterior(state).solve(1e-12, null);

        // At the minimum of the energy, a small step in any gap raises it by the same amount in both directions.
        for (int node = 0; node < 4; node++) {
            for (int t = state.from; t < state.to; t++) {
                double middle = state.z[node][t];
                state.z[node][t] = middle + 1;
                double above = energy(state);
                state.z[node][t] = middle - 1;
                double slope = above - energy(state);
                state.z[node][t] = middle;
                assertThat(Math.abs(slope) < 1e-4).as("node %d at %d", node, t).isEqualTo(state.missing[node][t]);
            }
        }
    }

    private static double energy(TileState state) {
        double energy = 0;
        for (int node = 0; node < state.model.nodes(); node++) {
            for (int t = state.from; t < state.to; t++) {
                double innovation = 0;
                for (int k = 0; k < state.model.lags[node].length; k++) {
                    innovation += state.model.coefficients[node][k]
                            * state.z[state.model.sources[node][k]][t - state.model.lags[node][k]];
                }
                energy += state.weights[node][t] * innovation * innovation;
            }
        }
        return energy;
    }

    @Test
    void noSeamShowsWhereAnOutageOutlastsTheOverlap() {
        SignalWindow given = Fields.synthetic(10, 1200, 2);
        Arrays.fill(given.values(), 3 * 1200 + 300, 3 * 1200 + 900, Double.NaN);
        TilePrior prior = Fields.fit(given, Fields.isolated(10), 100, QUICK);
        assertThat(prior.period).isEqualTo(24);
        assertThat(filled(prior, given.slice(400, 800)).slice(100, 300).values())
                .containsExactly(filled(prior, given).slice(500, 700).values(), within(0.02));
    }

    @Test
    void unitsAndWildValuesDoNotMatter() {
        SignalWindow truth = Fields.synthetic(8, 400, 3);
        for (double unit : new double[] {1e-300, 1, 1e300}) {
            SignalWindow given = truth.copy();
            Arrays.setAll(
                    given.values(),
                    cell -> cell % 7 == 0 ? Double.NaN : cell < 400 ? 5 * unit : given.values()[cell] * unit);
            if (unit == 1) {
                Arrays.fill(given.values(), 1002, 1004, 9.96921e36);
            }
            double[] values = filled(Fields.fit(given, Fields.isolated(8), 256, QUICK), given)
                    .values();
            assertThat(values[7]).as("a constant node is left to another prior").isNaN();
            for (int cell = 406; cell < values.length; cell += 7) {
                assertThat(values[cell] / unit).isCloseTo(truth.values()[cell], within(1.2));
            }
        }
    }

    @Test
    void tilesAreCompactAndHoldEachNodeOnce() {
        List<NodeTile> tiles = NodeTile.cover(TestGraphs.planar(5000));
        assertThat(tiles.stream()
                        .flatMapToInt(tile -> Arrays.stream(tile.nodes, 0, tile.core))
                        .sorted()
                        .toArray())
                .isEqualTo(IntStream.range(0, 5000).toArray());
        assertThat(tiles.stream().mapToInt(tile -> tile.nodes.length).sum()).isBetween(5100, 6500);
    }
}

package org.armagraph.filter.detect;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import org.armagraph.filter.interpolate.SignalWindow;
import org.armagraph.filter.learned.Fields;
import org.armagraph.filter.learned.LearningBudget;
import org.armagraph.filter.learned.TilePrior;
import org.armagraph.graph.TestGraphs;
import org.junit.jupiter.api.Test;

class TileDetectorTest {
    private static final int STEPS = 744;

    private final SignalWindow molene = Fields.shared("molene");
    private final BitSet planted = new BitSet();

    private List<Suspect> find() {
        TilePrior prior = Fields.fit(
                molene,
                TestGraphs.molene().symmetrized(),
                256,
                LearningBudget.of(32, STEPS).forDetection());
        return new TileDetector(prior, molene).find(molene, 1);
    }

    private void plant(int first, int length, IntToDoubleFunction added) {
        for (int k = 0; k < length; k++) {
            molene.values()[first + k] += added.applyAsDouble(k);
            planted.set(first + k);
        }
    }

    /** Plants a fault at every sixth station. */
    private void plantStretches(int length, IntFunction<IntToDoubleFunction> fromCell) {
        Random random = new Random(length);
        for (int node = 1; node < 32; node += 6) {
            int first = node * STEPS + 1 + random.nextInt(STEPS - length - 1);
            plant(first, length, fromCell.apply(first));
        }
    }

    private void assertFound(Fault kind, double precision, double recall) {
        List<Suspect> suspects = find();
        List<Suspect> right = suspects.stream()
                .filter(one -> planted.get(one.node() * STEPS + one.step()))
                .toList();
        assertThat((double) right.size() / suspects.size()).isGreaterThanOrEqualTo(precision);
        assertThat((double) right.size() / planted.cardinality()).isGreaterThanOrEqualTo(recall);
        assertThat((double) right.stream().filter(one -> one.kind() == kind).count())
                .isGreaterThan(0.6 * right.size());
        double[] truth = Fields.shared("molene").values();
        assertThat(right.stream()
                        .mapToDouble(one -> Math.abs(one.expected() - truth[one.node() * STEPS + one.step()]))
                        .average()
                        .orElseThrow())
                .isLessThan(0.8);
    }

    @Test
    void cleanDataAndASharedEventAreLeftAlone() {
        for (int node = 0; node < 32; node++) {
            plant(node * STEPS + 300, 1, k -> 6);
            plant(node * STEPS + 500, 60, k -> -6);
        }
        assertThat(find()).hasSizeLessThan(10).noneMatch(one -> one.step() == 300);
    }

    @Test
    void findsSpikes() {
        Random random = new Random(1);
        random.ints(24, 0, 32 * STEPS).forEach(cell -> plant(cell, 1, k -> cell % 2 == 0 ? 5 : -5));
        assertFound(Fault.SPIKE, 0.9, 0.9);
    }

    @Test
    void findsStuckSensors() {
        plantStretches(24, first -> k -> 0);
        planted.stream().forEach(cell -> molene.values()[cell] = molene.values()[cell - 1]);
        assertFound(Fault.STUCK, 0.9, 0.9);
    }

    private static List<Suspect> findWithoutGraph(SignalWindow window) {
        int nodes = window.nodes();
        TilePrior prior = Fields.fit(
                window,
                Fields.isolated(nodes),
                256,
                LearningBudget.of(nodes, window.steps()).forDetection());
        return new TileDetector(prior, window).find(window, 1);
    }

    @Test
    void aNodesOwnStandbyValueIsNotStuckButAnotherIs() {
        SignalWindow meters = Fields.synthetic(20, 480, 1);
        Arrays.setAll(meters.values(), cell -> cell < 480 && cell % 24 < 14 ? 7.5 : meters.values()[cell]);
        Arrays.fill(meters.values(), 5 * 480 + 100, 5 * 480 + 114, meters.values()[5 * 480 + 100]);

        assertThat(findWithoutGraph(meters).stream().filter(one -> one.kind() == Fault.STUCK))
                .hasSize(13)
                .allMatch(one -> one.node() == 5);
    }

    @Test
    void amongMostlyZerosAShowerIsNoFaultButAWildValueIs() {
        SignalWindow rain = Fields.synthetic(8, 1000, 1);
        Random random = new Random(1);
        Arrays.setAll(rain.values(), cell -> random.nextInt(40) == 0 ? 1 + random.nextInt(4) : 0);
        Arrays.setAll(rain.values(), cell -> cell >= 300 && cell < 310 ? 3 + cell % 2 : rain.values()[cell]);
        rain.values()[2101] = 9999;

        assertThat(findWithoutGraph(rain))
                .extracting(one -> one.node() * 1000 + one.step())
                .containsExactly(2101);
    }

    @Test
    void findsShifts() {
        plantStretches(100, first -> k -> 3);
        assertFound(Fault.SHIFT, 0.9, 0.8);
    }

    @Test
    void findsDrift() {
        plantStretches(200, first -> k -> 6.0 * k / 200);
        assertFound(Fault.DRIFT, 0.9, 0.6);
    }
}

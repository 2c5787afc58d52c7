package org.armagraph.filter.detect;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.armagraph.filter.interpolate.SignalWindow;
import org.armagraph.linalg.Quantiles;

/**
 * Finds runs of one value that are too long for chance while the neighbours move. The evidence against a run is
 *
 * <pre>−n ln p</pre>
 *
 * where p is the probability that the node repeats a reading. n counts the run's repeats or, if that is less, how far
 * the {@link Consensus} moved during it, in units of its mean step.
 *
 * <p>p is higher at a value at which the node habitually rests, such as a meter's standby load or a detection limit. A
 * value at which the whole tile often rests, such as no rain, is never evidence.
 */
final class StuckSensors implements Serializable {
    /**
     * The threshold. Real repeats are far from independent, so it is much higher than the number of readings calls for.
     */
    private static final double EVIDENCE = 16;

    private static final int SHORTEST = 6;

    /** The share of all readings that makes 0, or the lowest or highest value, one at which the tile rests. */
    private static final double RESTING = 0.05;

    /** A node must have come to a value this often, for that value to get a p of its own. */
    private static final int LEAST_VISITS = 5;

    /** The longest this many runs at a value do not count in its p, so that a fault cannot excuse itself. */
    private static final int IGNORED_RUNS = 3;

    /** −ln p, by node. */
    private final double[] surprises;

    /** The mean magnitude of a change in the consensus, by node. */
    private final double[] movements;

    /** The values at which the tile rests, in order. */
    private final double[] resting;

    /** By node, −ln p at the values where that is less than its entry in {@link #surprises}. */
    private final List<Map<Double, Double>> habits = new ArrayList<>();

    StuckSensors(SignalWindow sample, double[][] consensus) {
        double[] repeats = new double[sample.nodes()];
        Arrays.setAll(
                repeats,
                node -> changes(sample.series(node), 0, sample.steps())
                        .map(change -> change == 0 ? 1 : 0)
                        .average()
                        .orElse(Double.NaN));
        // A sensor that was stuck for long would excuse itself, so its own rate counts only up to thrice the usual one.
        double usual = Quantiles.median(repeats);
        surprises = Arrays.stream(repeats)
                .map(rate -> -Math.log(Math.min(1, 0.02 + Math.max(usual, Math.min(rate, 3 * usual)))))
                .toArray();
        for (int node = 0; node < surprises.length; node++) {
            habits.add(habits(sample.series(node), surprises[node]));
        }
        movements = Arrays.stream(consensus)
                .mapToDouble(
                        series -> changes(series, 0, series.length).average().orElse(Double.NaN))
                .toArray();
        double[] quantiles = Quantiles.of(
                sample.values(),
                IntStream.rangeClosed(0, 100).mapToDouble(k -> k / 100.0).toArray());
        int width = (int) (100 * RESTING);
        resting = IntStream.range(width, quantiles.length)
                .filter(k -> quantiles[k] == quantiles[k - width]
                        && (k == width || k == quantiles.length - 1 || quantiles[k] == 0))
                .mapToDouble(k -> quantiles[k] + 0.0)
                .distinct()
                .sorted()
                .toArray();
    }

    /** Runs that repeat with the probability p have a mean length of 1 / (1 − p). */
    private static Map<Double, Double> habits(double[] readings, double usualSurprise) {
        Map<Double, List<Integer>> runs = new HashMap<>();
        for (int first = 0, end; first < readings.length; first = end) {
            end = runEnd(readings, first);
            runs.computeIfAbsent(readings[first] + 0.0, value -> new ArrayList<>())
                    .add(count(readings, first, end));
        }
        Map<Double, Double> habits = new HashMap<>();
        runs.forEach((value, lengths) -> {
            if (lengths.size() >= LEAST_VISITS && !value.isNaN()) {
                double mean = lengths.stream()
                        .mapToInt(length -> length)
                        .sorted()
                        .limit((long) lengths.size() - IGNORED_RUNS)
                        .average()
                        .orElseThrow();
                double surprise = -Math.log(1 - 1 / mean);
                if (surprise < usualSurprise) {
                    habits.put(value, surprise);
                }
            }
        });
        return habits;
    }

    /** The step after the run of one value that starts at {@code first}. Gaps do not end a run. */
    private static int runEnd(double[] readings, int first) {
        int end = first + 1;
        while (end < readings.length
                && !Double.isNaN(readings[first])
                && (readings[end] == readings[first] || Double.isNaN(readings[end]))) {
            end++;
        }
        return end;
    }

    private static int count(double[] readings, int from, int to) {
        int count = 0;
        for (int t = from; t < to; t++) {
            count += Double.isNaN(readings[t]) ? 0 : 1;
        }
        return count;
    }

    private static DoubleStream changes(double[] series, int from, int to) {
        return IntStream.range(from + 1, to)
                .mapToDouble(t -> Math.abs(series[t] - series[t - 1]))
                .filter(Double::isFinite);
    }

    /** Reports the repeats in a node's readings. The first of a run may be the last true reading, and is left. */
    void find(int node, double[] readings, double[] consensus, TileDetector.Stretches found) {
        for (int first = 0, end; first < readings.length; first = end) {
            end = runEnd(readings, first);
            int repeats = count(readings, first + 1, end);
            if (repeats + 1 >= SHORTEST && Arrays.binarySearch(resting, readings[first] + 0.0) < 0) {
                // Without a consensus, half of the repeats count.
                double missed =
                        movements[node] > 0 ? changes(consensus, first, end).sum() / movements[node] : repeats / 2.0;
                double surprise = habits.get(node).getOrDefault(readings[first] + 0.0, surprises[node]);
                found.offer(first + 1, end, Fault.STUCK, Math.min(repeats, missed) * surprise / EVIDENCE);
            }
        }
    }
}

package org.armagraph.filter.interpolate;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.armagraph.linalg.SplitMix;

/**
 * Hides readings in the shapes of the real gaps, because scattered gaps and long outages are filled with different
 * errors. The real gaps are copied to a random other time, first on their own nodes and then, if that hides too few
 * readings, on others. Runs of gaps that start at the same step form one outage, which is copied whole or not at all.
 */
final class HoldOutMask {
    /** Copying goes on until this share of the readings is hidden. */
    private static final double LEAST_SHARE = 0.05;

    /** Of gaps beyond this share of the cells only some are copied, as the copies would be much harder to fill. */
    private static final double MOST_SHARE = 0.12;

    /** An outage that holds this share of all gaps is always copied, as no other can stand for it. */
    private static final double DOMINANT = 0.1;

    /** No node loses more than this share of its readings. */
    private static final double MOST_OF_NODE = 0.5;

    private static final int MAX_ROUNDS = 200;

    /** Without gaps to copy, single readings this far apart are hidden. It is prime, so that it follows no cycle. */
    private static final int SPACING = 97;

    private HoldOutMask() {}

    /** A copy of a sample with further gaps, in the shapes of some of its {@link SignalWindow#gapRuns}. */
    static SignalWindow hide(SignalWindow sample, int[] gapRuns, Random random) {
        SignalWindow masked = sample.copy();
        double[] values = masked.values();
        int steps = sample.steps();
        int[] runs = gapRuns.length > 0
                ? gapRuns
                : IntStream.iterate(0, cell -> cell < values.length, cell -> cell + SPACING)
                        .flatMap(cell -> IntStream.of(cell, cell + 1))
                        .toArray();
        double[] chances = chances(runs, steps, values.length);
        double[] allowed = new double[sample.nodes()];
        Arrays.setAll(
                allowed,
                node -> MOST_OF_NODE
                        * (double) Arrays.stream(sample.series(node))
                                .filter(Double::isFinite)
                                .count());
        double wanted = LEAST_SHARE * (double) (values.length - sample.gaps());
        for (int round = 0; round < MAX_ROUNDS && wanted > 0; round++) {
            int nodeShift = round == 0 ? 0 : random.nextInt(sample.nodes());
            int timeShift = steps / 8 + random.nextInt(Math.max(1, steps * 3 / 4));
            long seed = random.nextLong();
            for (int run = 0; run < runs.length; run += 2) {
                int start = runs[run] % steps;
                int length = runs[run + 1] - runs[run];
                // Cutting a short run in two at the end would test extrapolation, which is much harder than filling.
                boolean cut = length <= steps / 8 && (start + timeShift) % steps + length >= steps;
                if (cut || (double) (SplitMix.mix(seed + start) >>> 11) * 0x1p-53 >= chances[start]) {
                    continue;
                }
                int node = (runs[run] / steps + nodeShift) % sample.nodes();
                for (int cell = runs[run]; cell < runs[run + 1] && allowed[node] >= 1; cell++) {
                    int target = node * steps + (cell % steps + timeShift) % steps;
                    if (!Double.isNaN(values[target])) {
                        values[target] = Double.NaN;
                        allowed[node]--;
                        wanted--;
                    }
                }
            }
        }
        return masked;
    }

    /** For each step, the probability with which the outage that starts there is copied. */
    private static double[] chances(int[] runs, int steps, int cells) {
        double[] sizes = new double[steps];
        for (int run = 0; run < runs.length; run += 2) {
            sizes[runs[run] % steps] += runs[run + 1] - runs[run];
        }
        double gaps = Arrays.stream(sizes).sum();
        return Arrays.stream(sizes)
                .map(size -> Math.max(MOST_SHARE * cells, size / DOMINANT) / gaps)
                .toArray();
    }
}

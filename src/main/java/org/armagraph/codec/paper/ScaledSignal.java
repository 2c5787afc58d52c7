package org.armagraph.codec.paper;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.armagraph.codec.block.Block;
import org.armagraph.linalg.Qr;

/**
 * One snapshot of a block as a complete graph signal x = 2^{@code exponent} × {@code values}. The scaling keeps sums of
 * squares from overflowing. Gaps are filled in, since a graph filter needs a value at every node.
 *
 * @param values each below 2 in magnitude
 * @param known the nodes that have a reading
 */
public record ScaledSignal(int step, double[] values, int exponent, int[] known) {
    private static final int SAMPLE = 128;

    /** The steps that have a reading. The others are not coded. */
    public static int[] steps(Block block) {
        return IntStream.range(0, block.steps())
                .filter(step -> IntStream.range(0, block.nodes()).anyMatch(node -> hasReading(block, node, step)))
                .toArray();
    }

    /**
     * The snapshots at {@link #steps}. A gap is interpolated linearly in time, and clamped to the range of its snapshot's
     * readings. A node without any reading gets their mean.
     */
    public static List<ScaledSignal> of(Block block) {
        double[] filled = new double[block.values().length];
        for (int node = 0; node < block.nodes(); node++) {
            interpolate(block, node, filled);
        }
        return Arrays.stream(steps(block))
                .mapToObj(step -> of(block, filled, step))
                .toList();
    }

    /** Evenly spread snapshots, enough for a statistic. */
    public static List<ScaledSignal> sample(Block block) {
        List<ScaledSignal> all = of(block);
        int count = Math.min(all.size(), SAMPLE);
        return IntStream.range(0, count)
                .mapToObj(i -> all.get((int) ((long) i * all.size() / count)))
                .toList();
    }

    private static void interpolate(Block block, int node, double[] filled) {
        double[] values = block.values();
        int first = block.cell(node, 0);
        int end = first + block.steps();
        int last = -1;
        for (int cell = first; cell < end; cell++) {
            if (block.states()[cell] == Block.VALUE) {
                for (int gap = last < 0 ? first : last + 1; gap < cell; gap++) {
                    double share = (double) (gap - last) / (cell - last);
                    filled[gap] = last < 0 ? values[cell] : values[last] * (1 - share) + values[cell] * share;
                }
                filled[cell] = values[cell];
                last = cell;
            }
        }
        Arrays.fill(filled, last < 0 ? first : last, end, last < 0 ? Double.NaN : values[last]);
    }

    private static ScaledSignal of(Block block, double[] filled, int step) {
        int[] known = IntStream.range(0, block.nodes())
                .filter(node -> hasReading(block, node, step))
                .toArray();
        double[] values = new double[block.nodes()];
        Arrays.setAll(values, node -> filled[block.cell(node, step)]);
        int exponent = Math.getExponent(Arrays.stream(known)
                .mapToDouble(node -> Math.abs(values[node]))
                .max()
                .orElse(0));
        Arrays.setAll(values, node -> Math.scalb(values[node], -exponent));
        var range = Arrays.stream(known).mapToDouble(node -> values[node]).summaryStatistics();
        Arrays.setAll(
                values,
                node -> Double.isNaN(values[node])
                        ? range.getAverage()
                        : Math.max(range.getMin(), Math.min(range.getMax(), values[node])));
        return new ScaledSignal(step, values, exponent, known);
    }

    private static boolean hasReading(Block block, int node, int step) {
        return block.states()[block.cell(node, step)] == Block.VALUE;
    }

    /** x / ‖x‖, so that each snapshot weighs the same in a statistic, as it does in a mean RNMSE. */
    public double[] normalized() {
        double norm = Math.sqrt(Qr.dot(values, values, 0));
        return Arrays.stream(values).map(value -> norm > 0 ? value / norm : 0).toArray();
    }

    /** Σ (values − approximation)² over the nodes that have a reading; infinite if that is NaN. */
    public double error(double[] approximation) {
        double sum = 0;
        for (int node : known) {
            sum += (values[node] - approximation[node]) * (values[node] - approximation[node]);
        }
        return Double.isNaN(sum) ? Double.POSITIVE_INFINITY : sum;
    }

    /** Writes 2^{@code exponent} times a signal into one step of an array that is indexed as a block is. */
    public static void store(double[] signal, int exponent, int step, double[] cells) {
        int steps = cells.length / signal.length;
        for (int node = 0; node < signal.length; node++) {
            cells[node * steps + step] = Math.scalb(signal[node], exponent);
        }
    }
}

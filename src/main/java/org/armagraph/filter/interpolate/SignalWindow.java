package org.armagraph.filter.interpolate;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/**
 * Consecutive snapshots of a whole graph. The cell of a node at a step is {@code node * steps() + step}; NaN is a gap.
 */
public final class SignalWindow implements Serializable {
    private final long[] times;
    private final double[] values;

    /** Takes over the values at one or more increasing times. */
    public SignalWindow(long[] times, double[] values) {
        if (times.length == 0 || values.length % times.length != 0) {
            throw new IllegalArgumentException(values.length + " values for " + times.length + " steps");
        }
        this.times = times;
        this.values = values;
    }

    /** Parts that do not overlap, in order of time and in new arrays. */
    public static SignalWindow join(List<SignalWindow> unordered) {
        List<SignalWindow> parts = unordered.stream()
                .sorted(Comparator.comparingLong(part -> part.times[0]))
                .toList();
        long[] times =
                parts.stream().flatMapToLong(part -> Arrays.stream(part.times)).toArray();
        int nodes = parts.get(0).nodes();
        double[] values = new double[Math.multiplyExact(nodes, times.length)];
        int from = 0;
        for (SignalWindow part : parts) {
            for (int node = 0; node < nodes; node++) {
                System.arraycopy(part.values, node * part.steps(), values, node * times.length + from, part.steps());
            }
            from += part.steps();
        }
        return new SignalWindow(times, values);
    }

    public long[] times() {
        return times;
    }

    public double[] values() {
        return values;
    }

    public int steps() {
        return times.length;
    }

    public int nodes() {
        return values.length / times.length;
    }

    public long gaps() {
        return Arrays.stream(values).filter(Double::isNaN).count();
    }

    /** A copy of some increasing steps, of which there is at least one. */
    public SignalWindow atSteps(int[] chosen) {
        double[] kept = new double[nodes() * chosen.length];
        Arrays.setAll(kept, cell -> values[cell / chosen.length * steps() + chosen[cell % chosen.length]]);
        return new SignalWindow(
                Arrays.stream(chosen).mapToLong(step -> times[step]).toArray(), kept);
    }

    public SignalWindow copy() {
        return new SignalWindow(times, values.clone());
    }

    /** A copy of one node's values. */
    public double[] series(int node) {
        return Arrays.copyOfRange(values, node * steps(), (node + 1) * steps());
    }

    /** A copy of some nodes, in the order given. */
    public SignalWindow select(int[] nodes) {
        return slice(nodes, 0, steps());
    }

    /** A copy of the steps from {@code from} up to {@code to}. */
    public SignalWindow slice(int from, int to) {
        int[] all = new int[nodes()];
        Arrays.setAll(all, node -> node);
        return slice(all, from, to);
    }

    public SignalWindow slice(int[] nodes, int from, int to) {
        double[] kept = new double[nodes.length * (to - from)];
        for (int i = 0; i < nodes.length; i++) {
            System.arraycopy(values, nodes[i] * steps() + from, kept, i * (to - from), to - from);
        }
        return new SignalWindow(Arrays.copyOfRange(times, from, to), kept);
    }

    /** Each unbroken run of gaps at a node, as two entries: its first cell, and the cell after its last. */
    public int[] gapRuns() {
        int[] runs = new int[16];
        int length = 0;
        for (int cell = 0; cell < values.length; ) {
            int end = cell + 1;
            if (Double.isNaN(values[cell])) {
                while (end % times.length != 0 && Double.isNaN(values[end])) {
                    end++;
                }
                runs = length == runs.length ? Arrays.copyOf(runs, 2 * length) : runs;
                runs[length++] = cell;
                runs[length++] = end;
            }
            cell = end;
        }
        return Arrays.copyOf(runs, length);
    }

    /** The time from one instant to a later one, as a double, since the difference may overflow a long. */
    public static double elapsed(long from, long to) {
        return to - from >= 0 ? (double) (to - from) : (double) to - (double) from;
    }
}

package org.armagraph.filter.interpolate;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Boundary conditions for windows that end inside a long outage, in which no node of a connected component reports for
 * a whole overlap. The {@link JointPrior} crosses such an outage on a straight line however long it is, so a window
 * needs the level at the far end, which it cannot see. This holds the component's mean standardised reading just before
 * and just after each outage.
 */
public final class OutageBoundaries implements Serializable {
    /** For a window that holds the whole series. */
    public static final OutageBoundaries NONE =
            new OutageBoundaries(Integer.MAX_VALUE, new int[0], new long[0], new double[0]);

    private final int overlap;

    // Sorted by component, then time.
    private final int[] components;
    private final long[] times;
    private final double[] levels;

    private OutageBoundaries(int overlap, int[] components, long[] times, double[] levels) {
        this.overlap = overlap;
        this.components = components;
        this.times = times;
        this.levels = levels;
    }

    /** The boundaries that lie in the steps from {@code from} up to {@code to} of a window. */
    public static OutageBoundaries find(JointPrior prior, SignalWindow window, int from, int to, int overlap) {
        SignalWindow levels = prior.levels(window);
        int steps = window.steps();
        int[] runs = levels.gapRuns();
        IntStream.Builder boundaries = IntStream.builder();
        for (int run = 0; run < runs.length; run += 2) {
            int base = runs[run] / steps * steps;
            for (int cell : new int[] {runs[run] - 1, runs[run + 1]}) {
                if (runs[run + 1] - runs[run] >= overlap && cell - base >= from && cell - base < to) {
                    boundaries.add(cell);
                }
            }
        }
        int[] cells = boundaries.build().toArray();
        return new OutageBoundaries(
                overlap,
                Arrays.stream(cells).map(cell -> cell / steps).toArray(),
                Arrays.stream(cells)
                        .mapToLong(cell -> window.times()[cell % steps])
                        .toArray(),
                Arrays.stream(cells).mapToDouble(cell -> levels.values()[cell]).toArray());
    }

    /** The boundaries that one or more windows found, together. */
    public static OutageBoundaries merge(List<OutageBoundaries> parts) {
        int[] components = parts.stream()
                .flatMapToInt(part -> Arrays.stream(part.components))
                .toArray();
        long[] times =
                parts.stream().flatMapToLong(part -> Arrays.stream(part.times)).toArray();
        double[] levels = parts.stream()
                .flatMapToDouble(part -> Arrays.stream(part.levels))
                .toArray();
        List<Integer> order = IntStream.range(0, times.length)
                .boxed()
                .sorted(Comparator.<Integer>comparingInt(k -> components[k]).thenComparingLong(k -> times[k]))
                .toList();
        return new OutageBoundaries(
                parts.get(0).overlap,
                order.stream().mapToInt(k -> components[k]).toArray(),
                order.stream().mapToLong(k -> times[k]).toArray(),
                order.stream().mapToDouble(k -> levels[k]).toArray());
    }

    /** Sets a boundary condition at each end of a window where a component has no reading throughout the overlap. */
    void applyTo(GapSystem system, JointPrior prior, SignalWindow window, int[] componentOf, double step) {
        int steps = window.steps();
        if (times.length == 0 || steps < overlap) {
            return;
        }
        for (int side = 0; side < 2; side++) {
            int from = side == 0 ? 0 : steps - overlap;
            int[] runs = prior.levels(window.slice(from, from + overlap)).gapRuns();
            long end = window.times()[side == 0 ? 0 : steps - 1];
            int[] boundaries = new int[componentOf.length];
            Arrays.fill(boundaries, -1);
            for (int run = 0; run < runs.length; run += 2) {
                int component = runs[run] / overlap;
                int boundary = firstAfter(component, end) - 1 + side;
                if (runs[run + 1] - runs[run] == overlap
                        && boundary >= 0
                        && boundary < times.length
                        && components[boundary] == component) {
                    boundaries[component] = boundary;
                }
            }
            for (int node = 0; node < componentOf.length; node++) {
                int boundary = boundaries[componentOf[node]];
                if (boundary >= 0) {
                    double distance =
                            SignalWindow.elapsed(Math.min(end, times[boundary]), Math.max(end, times[boundary]));
                    system.setBoundary(side, node, levels[boundary], distance / step);
                }
            }
        }
    }

    private int firstAfter(int component, long time) {
        int low = 0;
        int high = times.length;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (components[middle] < component || (components[middle] == component && times[middle] <= time)) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }
}

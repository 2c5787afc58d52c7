package org.armagraph.filter.detect;

import java.io.Serializable;
import java.util.Arrays;
import org.armagraph.linalg.Quantiles;

/**
 * Finds stretches in which a node has left its neighbours. Its level is the running median of its departure from the
 * {@link Consensus}. A fault starts where that passes a limit, and extends for as long as it stays
 * beyond a share of the limit. A fault that covers over half of the series is taken for the node's normal state.
 */
final class LevelFaults implements Serializable {
    /** The limit is at least this many robust standard deviations of the level, and of single departures. */
    private static final double LEVEL_DEVIATIONS = 8;

    private static final double DEPARTURE_DEVIATIONS = 3;

    /**
     * And at least this share of the node's own standard deviation, lest a very smooth field raise alarms over nothing.
     */
    private static final double LEAST_LIMIT = 0.5;

    /** A fault extends for as long as the level stays beyond this share of the limit. */
    private static final double HYSTERESIS = 0.4;

    /** The running median reaches this many steps to either side. */
    private final int halfWidth;

    private final double[] centers;
    private final double[] limits;

    /** @param limitFactor a factor on the limits */
    LevelFaults(double[][] z, double[][] consensus, int halfWidth, double limitFactor) {
        this.halfWidth = halfWidth;
        centers = new double[z.length];
        double[] own = new double[z.length];
        for (int node = 0; node < z.length; node++) {
            double[] departures = departures(z[node], consensus[node]);
            double[] levels = levels(departures);
            double[] half = shortestHalf(levels);
            centers[node] = half[0];
            own[node] = Math.max(LEVEL_DEVIATIONS * half[1], DEPARTURE_DEVIATIONS * shortestHalf(departures)[1]);
        }
        double usual = Quantiles.median(own);
        limits = new double[z.length];
        Arrays.setAll(
                limits,
                node -> isIntermittent(z[node])
                        ? Double.POSITIVE_INFINITY
                        : limitFactor * Math.max(LEAST_LIMIT, Math.max(own[node], usual)));
    }

    /** Whether most readings are one value, as for rain. Such a node has no level, and its robust deviations are 0. */
    private static boolean isIntermittent(double[] series) {
        return shortestHalf(series)[1] == 0;
    }

    /**
     * The middle of the shortest interval that holds half of the values, and the standard deviation that it implies.
     * Unlike the median, it stays put when a third of the values lie off to one side (Rousseeuw, 1984).
     */
    private static double[] shortestHalf(double[] values) {
        double[] sorted =
                Arrays.stream(values).filter(Double::isFinite).sorted().toArray();
        double[] best = {Double.NaN, Double.NaN};
        for (int low = 0, high = sorted.length / 2; high < sorted.length; low++, high++) {
            double deviation = (sorted[high] - sorted[low]) / 1.349;
            best = deviation >= best[1] ? best : new double[] {(sorted[high] + sorted[low]) / 2, deviation};
        }
        return best;
    }

    private static double[] departures(double[] series, double[] consensus) {
        double[] departures = new double[series.length];
        Arrays.setAll(departures, t -> series[t] - consensus[t]);
        return departures;
    }

    /** The running median, or NaN where it would rest on under half of its steps. */
    private double[] levels(double[] departures) {
        double[] levels = new double[departures.length];
        double[] sorted = new double[2 * halfWidth + 2];
        int count = 0;
        for (int t = -halfWidth; t < departures.length; t++) {
            if (t + halfWidth < departures.length && !Double.isNaN(departures[t + halfWidth])) {
                int at = Arrays.binarySearch(sorted, 0, count, departures[t + halfWidth]);
                at = at < 0 ? -at - 1 : at;
                System.arraycopy(sorted, at, sorted, at + 1, count++ - at);
                sorted[at] = departures[t + halfWidth];
            }
            if (t > halfWidth && !Double.isNaN(departures[t - halfWidth - 1])) {
                int at = Arrays.binarySearch(sorted, 0, count, departures[t - halfWidth - 1]);
                System.arraycopy(sorted, at + 1, sorted, at, --count - at);
            }
            if (t >= 0) {
                levels[t] = count > halfWidth ? sorted[count / 2] : Double.NaN;
            }
        }
        return levels;
    }

    void find(int node, double[] series, double[] consensus, TileDetector.Stretches found) {
        double[] levels = levels(departures(series, consensus));
        Arrays.setAll(levels, t -> (levels[t] - centers[node]) / limits[node]);
        for (int first = 0, end; first < levels.length; first = Math.max(end, first + 1)) {
            end = first;
            while (end < levels.length && levels[end] * Math.signum(levels[first]) > HYSTERESIS) {
                end++;
            }
            if (end - first > halfWidth) {
                // The score is a level that holds for half a window, so a brief peak does not decide.
                double[] sizes = Arrays.stream(levels, first, end)
                        .map(Math::abs)
                        .sorted()
                        .toArray();
                found.offer(
                        first,
                        end,
                        drifts(levels, first, end) ? Fault.DRIFT : Fault.SHIFT,
                        sizes[sizes.length - 1 - halfWidth]);
            }
        }
    }

    /** Whether the last third of a stretch lies clearly further out than the first. */
    private static boolean drifts(double[] levels, int first, int end) {
        int third = (end - first) / 3;
        return Quantiles.median(Arrays.copyOfRange(levels, end - third, end))
                        / Quantiles.median(Arrays.copyOfRange(levels, first, first + third))
                > 1.4;
    }
}

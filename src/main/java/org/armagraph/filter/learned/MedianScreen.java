package org.armagraph.filter.learned;

import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.armagraph.linalg.Quantiles;

/**
 * Finds gross outliers without a model, so that they bend neither the fit nor the filled values. The departure of a
 * reading is its distance from the median of the four around it in time. It is an outlier if that is far beyond the
 * usual departures, and the most similar nodes do not depart with it.
 */
final class MedianScreen implements Serializable {
    /** Far means this many times the 99th percentile of such departures, so heavy tails raise the bar. */
    private static final double FAR = 4;

    private final double[] limits;
    private final int[][] similar;

    MedianScreen(double[][] z, int[][] similar) {
        double[] own = Arrays.stream(z)
                .mapToDouble(series -> Quantiles.of(
                        IntStream.range(0, series.length)
                                .mapToDouble(step -> Math.abs(departure(series, step)))
                                .toArray(),
                        0.99)[0])
                .toArray();
        double common = Quantiles.median(own);
        // A node's own percentile counts from one to three times the median node's, so that its outliers cannot excuse
        // themselves.
        limits = Arrays.stream(own)
                .map(limit -> common > 0
                        ? FAR * (limit > common ? Math.min(limit, 3 * common) : common)
                        : Double.POSITIVE_INFINITY)
                .toArray();
        this.similar = similar;
    }

    /** A reading less the median of those within two steps of it. NaN if it is missing, or none is around it. */
    private static double departure(double[] series, int step) {
        double[] around = new double[4];
        int count = 0;
        for (int at = Math.max(0, step - 2); at <= Math.min(series.length - 1, step + 2); at++) {
            if (at != step && !Double.isNaN(series[at])) {
                around[count++] = series[at];
            }
        }
        return count == 0 ? Double.NaN : series[step] - Quantiles.medianOfFew(around, count);
    }

    /** The outliers of standardised series, as cells {@code node * steps + step}. */
    BitSet find(double[][] z) {
        BitSet outliers = new BitSet();
        for (int node = 0; node < z.length; node++) {
            double[] series = z[node];
            for (int step = 0; step < series.length; step++) {
                // Most readings are near a good one before them, which spares the median.
                boolean near = step > 0
                        && Math.abs(series[step] - series[step - 1]) < limits[node] / 2
                        && !outliers.get(node * series.length + step - 1);
                if (!near && !Double.isNaN(series[step]) && isOutlier(z, node, step)) {
                    outliers.set(node * series.length + step);
                }
            }
        }
        return outliers;
    }

    /** Whether the most similar nodes depart from their own series as a reading does, by a third as much or more. */
    boolean isShared(double[][] z, int node, int step) {
        return medianOverSimilar(node, other -> departure(z[other], step)) / departure(z[node], step) > 1.0 / 3;
    }

    /** The median of a statistic over the most similar nodes, where it is finite. */
    private double medianOverSimilar(int node, IntToDoubleFunction statistic) {
        double[] values = Arrays.stream(similar[node])
                .mapToDouble(statistic)
                .filter(Double::isFinite)
                .toArray();
        return Quantiles.medianOfFew(values, values.length);
    }

    private boolean isOutlier(double[][] z, int node, int step) {
        double own = departure(z[node], step);
        if (Math.abs(own) <= limits[node]) {
            return false;
        }
        // The level of the similar nodes settles two cases that time alone cannot: it clears a good reading whose
        // window holds outliers, and it judges a reading that has only gaps around it.
        double fromOthers = Math.abs(z[node][step] - medianOverSimilar(node, other -> z[other][step]));
        return Double.isNaN(own)
                ? fromOthers > 2 * Math.max(limits[node], 3)
                : !isShared(z, node, step) && !(fromOthers < limits[node] / 2);
    }
}

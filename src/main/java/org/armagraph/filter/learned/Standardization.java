package org.armagraph.filter.learned;

import java.io.Serializable;
import java.util.Arrays;
import org.armagraph.filter.interpolate.SignalWindow;
import org.armagraph.linalg.Quantiles;

/**
 * The units in which a tile is modelled:
 *
 * <pre>z = (g(x) − center) / scale</pre>
 *
 * with a centre and a scale for each node, from quantiles so that outliers do not set them. g is the identity, or the
 * square root for skewed amounts such as concentrations, whose changes grow with their level. Squaring the mean of a
 * root gives about the median of x.
 */
public final class Standardization implements Serializable {
    /** Amounts count as skewed if the 95th percentile is this many times further from the median than the 5th. */
    private static final double SKEWED = 2;

    /** No standardised value is larger, so that a fill value such as 1e36 cannot overflow a square. */
    private static final double LARGEST = 1e6;

    private final double[] centers;
    private final double[] scales;
    private final boolean root;

    Standardization(SignalWindow sample) {
        int nodes = sample.nodes();
        double[][] quantiles = new double[nodes][];
        Arrays.setAll(quantiles, node -> Quantiles.of(sample.series(node), 0.05, 0.5, 0.95));
        long skewed = Arrays.stream(quantiles)
                .filter(q -> q[0] >= 0 && q[2] - q[1] > SKEWED * (q[1] - q[0]) && q[0] < q[2] / 2)
                .count();
        root = 2 * skewed > nodes;
        centers = new double[nodes];
        scales = new double[nodes];
        for (int node = 0; node < nodes; node++) {
            double[] q = Arrays.stream(quantiles[node]).map(this::transform).toArray();
            centers[node] = q[1];
            // The 5th and the 95th percentile of a normal variable are 3.3 standard deviations apart.
            double scale = q[2] > q[0] ? q[2] / 3.3 - q[0] / 3.3 : eventSize(sample.series(node), q[1]);
            scales[node] = Math.max(scale, Double.MIN_NORMAL);
        }
    }

    /**
     * The scale of a node that nearly always reads one value, as a rain gauge does: the median distance of the others
     * from it.
     */
    private double eventSize(double[] series, double center) {
        return Quantiles.median(Arrays.stream(series)
                .map(x -> Math.abs(transform(x) - center))
                .filter(distance -> distance > 0)
                .toArray());
    }

    private double transform(double x) {
        return root ? Math.copySign(Math.sqrt(Math.abs(x)), x) : x;
    }

    /** The standardised series of each node, with NaN for a gap. */
    public double[][] forward(SignalWindow window) {
        double[][] z = new double[centers.length][];
        for (int node = 0; node < z.length; node++) {
            double[] series = window.series(node);
            for (int step = 0; step < series.length; step++) {
                double value = (transform(series[step]) - centers[node]) / scales[node];
                series[step] = Math.abs(value) > LARGEST ? Math.copySign(LARGEST, value) : value;
            }
            z[node] = series;
        }
        return z;
    }

    public double scale(int node) {
        return scales[node];
    }

    /** The value that a standardised one stands for. */
    public double back(int node, double z) {
        double y = centers[node] + scales[node] * z;
        return root ? Math.copySign(y * y, y) : y;
    }
}

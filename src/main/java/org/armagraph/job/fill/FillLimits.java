package org.armagraph.job.fill;

import java.io.Serializable;
import org.armagraph.filter.interpolate.Moments;
import org.armagraph.filter.interpolate.Prior;
import org.armagraph.filter.learned.TilePrior;

/** The range in which filled values stay. The paper's graph prior has only the limits that were asked for. */
final class FillLimits implements Serializable {
    final double least;
    final double greatest;

    /** By node, the one value that all of its many readings have, or NaN. */
    private final double[] constants;

    /** A limit that was given wins over one from the range of the readings. */
    FillLimits(FillSettings settings, Moments moments) {
        boolean free = settings.prior == Prior.GRAPH;
        double low = settings.min != null ? settings.min : free ? Double.NEGATIVE_INFINITY : moments.min();
        double high = settings.max != null ? settings.max : free ? Double.POSITIVE_INFINITY : moments.max();
        least = settings.min == null ? Math.min(low, high) : low;
        greatest = settings.max == null ? Math.max(low, high) : high;
        constants = moments.constants(free ? Long.MAX_VALUE : TilePrior.LEAST_READINGS);
    }

    boolean isConstant(int node) {
        return !Double.isNaN(constants[node]);
    }

    /**
     * The nearest allowed value to an estimate, or NaN for NaN. A node that never changes does not follow its neighbours.
     */
    double clamp(int node, double estimate) {
        double value = isConstant(node) && !Double.isNaN(estimate) ? constants[node] : estimate;
        return Math.max(least, Math.min(greatest, value));
    }
}

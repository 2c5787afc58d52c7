package org.armagraph.job.fill;

import org.armagraph.filter.interpolate.Prior;
import org.armagraph.graph.Shift;
import org.armagraph.table.Interval;
import org.armagraph.table.read.Signals;
import org.jspecify.annotations.Nullable;

/** How gaps are to be filled. The public jobs change only copies of it. */
public final class FillSettings {
    public Prior prior = Prior.AUTO;

    // For the graph prior.
    public Shift.Kind laplacian = Shift.Kind.NORMALIZED_LAPLACIAN;
    public double omega = 1;

    public boolean uncertainty;
    public @Nullable Interval step;
    public @Nullable Interval maxGap;
    public @Nullable Double min;
    public @Nullable Double max;

    public FillSettings copy() {
        FillSettings copy = new FillSettings();
        copy.laplacian = laplacian;
        copy.prior = prior;
        copy.uncertainty = uncertainty;
        copy.omega = omega;
        copy.step = step;
        copy.maxGap = maxGap;
        copy.min = min;
        copy.max = max;
        return copy;
    }

    /** The steps to work on. */
    public Timeline timeline(Signals signals) {
        return prior != Prior.GRAPH ? Timeline.overlapping(signals, step) : Timeline.ofSnapshots(signals, step);
    }
}

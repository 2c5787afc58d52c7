package org.armagraph.linalg;

import java.util.Arrays;

/**
 * A panel is {@link #LANES} vectors side by side in one array: entry {@code i} of the vector in a
 * lane is at {@code i * LANES + lane}. One pass over a sparse matrix then serves every lane, with contiguous loads.
 */
public final class Panels {
    /** Two 512-bit vectors: enough to hide the latency of an addition, and to spread the cost of an index. */
    public static final int LANES = 16;

    /** The fastest kernels that this JVM can run. */
    public static final PanelKernels KERNELS = Simd.load(PanelKernels.class, "VectorPanels", new PlainPanels());

    private Panels() {}

    /** A panel of zero vectors of the given length. */
    public static double[] zeros(int size) {
        return new double[Math.multiplyExact(size, LANES)];
    }

    /** The same number for every lane. */
    public static double[] all(double value) {
        double[] lanes = new double[LANES];
        Arrays.fill(lanes, value);
        return lanes;
    }
}

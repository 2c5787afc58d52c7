package org.armagraph.linalg;

import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * A panel is {@link #LANES} vectors side by side in one array: entry {@code i} of the vector in a
 * lane is at {@code i * LANES + lane}. One pass over a sparse matrix then serves every lane, with contiguous loads.
 */
public final class Panels {
    /** Two 512-bit vectors: enough to hide the latency of an addition, and to spread the cost of an index. */
    public static final int LANES = 16;

    /** The fastest kernels that this JVM can run. */
    public static final PanelKernels KERNELS = Simd.load(PanelKernels.class, "VectorPanels", new ScalarPanels());

    /** 1 for every lane. Callers must not write it. */
    public static final double[] ONES = all(1);

    /** Norms between this and its inverse leave room for squares, and for any gain that a tolerance can be met at. */
    private static final double SAFE = 1e60;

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

    /** The inner product of two whole panels, taken as long vectors. */
    public static double dot(double[] x, double[] y) {
        double[] dots = new double[LANES];
        KERNELS.dot(x, y, dots);
        double sum = 0;
        for (double lane : dots) {
            sum += lane;
        }
        return sum;
    }

    /** y += a x. */
    public static void add(double[] a, double[] x, double[] y) {
        KERNELS.combine(a, x, ONES, y, new double[LANES]);
    }

    public static void scale(double[] factors, double[] x) {
        KERNELS.combine(new double[LANES], x, factors, x, new double[LANES]);
    }

    /** Divides each huge or tiny lane by a power of two, which is exact. Returns the divisors. */
    public static double[] normalize(double[] x) {
        if (Arrays.stream(KERNELS.norms(x)).allMatch(norm -> norm > 1 / SAFE && norm < SAFE)) {
            return ONES;
        }
        double[] units = all(Double.MIN_NORMAL);
        for (int at = 0; at < x.length; at++) {
            units[at % LANES] = Math.max(units[at % LANES], Math.abs(x[at]));
        }
        Arrays.setAll(units, lane -> Math.scalb(1.0, Math.getExponent(units[lane])));
        scale(Arrays.stream(units).map(unit -> 1 / unit).toArray(), x);
        return units;
    }

    /** A panel of uniform noise on [−1, 1), the same on every call. */
    public static double[] noise(int size) {
        SplittableRandom random = new SplittableRandom(1);
        double[] x = zeros(size);
        Arrays.setAll(x, at -> random.nextDouble(-1, 1));
        return x;
    }

    /**
     * An estimate of ‖A‖₂ that errs high, from two steps of power iteration on noise: the larger of √size ‖A x₀‖ and 2
     * ‖A x₁‖, for unit x₀ and x₁. The first covers a matrix that is far from normal, as noise has about 1 / √size of
     * its norm along any direction. The second finds a dominant eigenvalue.
     */
    public static double norm(int size, Krylov.Operator operator) {
        double[] x = noise(size);
        double[] y = zeros(size);
        double largest = 0;
        for (int round = 0; round < 2; round++) {
            scale(
                    Arrays.stream(KERNELS.norms(x))
                            .map(norm -> norm > 0 ? 1 / norm : 0)
                            .toArray(),
                    x);
            operator.apply(x, y);
            double growth = Arrays.stream(KERNELS.norms(y)).max().orElseThrow();
            largest = Math.max(largest, growth * (round == 0 ? Math.sqrt(size) : 2));
            System.arraycopy(y, 0, x, 0, y.length);
        }
        return Double.isNaN(largest) ? Double.POSITIVE_INFINITY : largest;
    }
}

package org.armagraph.graph;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.armagraph.BadInputException;
import org.armagraph.Internal;
import org.armagraph.Messages;
import org.armagraph.PublicApi;
import org.armagraph.linalg.Dense;
import org.armagraph.linalg.MlMatrices;
import org.armagraph.linalg.PackedComplex;
import org.armagraph.linalg.Qr;

/**
 * The graph Fourier transform x̂ = U⁻¹x of a shift S = UΛU⁻¹, with unit eigenvectors. It takes time cubic in the number
 * of nodes, and does not exist if S is defective, as the adjacency of an acyclic graph is.
 *
 * <p>Frequencies run from low to high: by |λ| for a Laplacian, and by |1 − λ| for the adjacency. Conjugates are adjacent,
 * the positive imaginary part first. Their coefficients are conjugate too, so the two places hold the real and the
 * imaginary part of the first, and a transform is as many real numbers as a signal.
 */
@PublicApi
public final class Spectrum implements Serializable {
    private static final int SYMMETRIC_LIMIT = 3000;
    private static final int GENERAL_LIMIT = 2000;

    /** Beyond this gain of U⁻¹, over half the digits of a transform are lost. */
    private static final double WORST_GAIN = 1e7;

    private final double[] real;
    private final double[] imaginary;
    // The columns of U and the rows of U⁻¹, in the real form that the class comment describes.
    private final double[][] modes;
    private final double[][] analysis;

    private Spectrum(Dense.Eigen modes, double[][] analysis) {
        this.real = modes.real();
        this.imaginary = modes.imaginary();
        this.modes = modes.vectors();
        this.analysis = analysis;
    }

    /** The transform of a shift with at most 3,000 nodes if it is symmetric, or 2,000 if not. */
    public static Spectrum of(Shift shift) {
        String wayOut = "Use --codec joint or --codec predictive, which need no spectrum";
        requireWithinLimit(shift, wayOut);
        String defective = "the " + shift.kind() + " shift of this graph has no usable eigenbasis%s. " + wayOut
                + ", or drop --directed.";
        if (shift.isNilpotent() && !shift.isSymmetric()) {
            throw new BadInputException(defective.formatted(", because the graph is acyclic"));
        }
        Dense.Eigen modes = sorted(Dense.eigen(shift.matrix().toDense()), shift.kind());
        double[][] vectors = modes.vectors();
        for (int i = 0; i < vectors.length; i++) {
            // A pair adds x̂u and its conjugate: 2 Re x̂ Re u − 2 Im x̂ Im u.
            double factor = modes.imaginary()[i] == 0 ? 1 : Math.copySign(2, modes.imaginary()[i]);
            vectors[i] = Arrays.stream(vectors[i]).map(v -> v * factor).toArray();
        }
        if (shift.isSymmetric()) {
            return new Spectrum(modes, vectors);
        }
        double[][] analysis = Dense.inverse(Dense.transposed(vectors));
        if (analysis == null || !Arrays.stream(analysis).allMatch(row -> Math.sqrt(Qr.dot(row, row, 0)) < WORST_GAIN)) {
            throw new BadInputException(defective.formatted(": its eigenvectors are nearly dependent"));
        }
        return new Spectrum(modes, analysis);
    }

    /** Whether the shift is small enough for a dense spectrum. */
    @Internal
    public static boolean isWithinLimit(Shift shift) {
        return shift.size() <= limit(shift);
    }

    /** The eigenvalues alone, in order of frequency. A defective shift has them too. */
    @Internal
    public static Dense.Eigen eigenvalues(Shift shift) {
        requireWithinLimit(shift, "Design on a grid instead, with --grid 100");
        return sorted(Dense.eigenvalues(shift.balanced().matrix().toDense()), shift.kind());
    }

    private static int limit(Shift shift) {
        return shift.balanced().isSymmetric() ? SYMMETRIC_LIMIT : GENERAL_LIMIT;
    }

    private static void requireWithinLimit(Shift shift, String wayOut) {
        if (!isWithinLimit(shift)) {
            throw new BadInputException("the graph has " + shift.size() + " nodes, and a dense spectrum is limited to "
                    + limit(shift) + ". " + wayOut + ".");
        }
    }

    private static Dense.Eigen sorted(Dense.Eigen eigen, Shift.Kind kind) {
        double origin = kind.zeroFrequency();
        // The sort is stable and conjugates tie, so they stay adjacent.
        int[] order = IntStream.range(0, eigen.real().length)
                .boxed()
                .sorted(Comparator.comparingDouble(
                        i -> StrictMath.hypot(eigen.real()[i] - origin, eigen.imaginary()[i])))
                .mapToInt(i -> i)
                .toArray();
        return new Dense.Eigen(
                Arrays.stream(order).mapToDouble(i -> eigen.real()[i]).toArray(),
                Arrays.stream(order).mapToDouble(i -> eigen.imaginary()[i]).toArray(),
                Arrays.stream(order, 0, eigen.vectors().length)
                        .mapToObj(i -> eigen.vectors()[i])
                        .toArray(double[][]::new));
    }

    /** The real parts of the eigenvalues. */
    public double[] real() {
        return real.clone();
    }

    /** The imaginary parts of the eigenvalues. */
    public double[] imaginary() {
        return imaginary.clone();
    }

    public double[] transform(double[] signal) {
        requireSize(signal);
        return Arrays.stream(analysis)
                .mapToDouble(row -> Qr.dot(row, signal, 0))
                .toArray();
    }

    /** The signal that has the given transform. */
    public double[] inverse(double[] transform) {
        requireSize(transform);
        return modes.length == 0 ? new double[0] : PackedComplex.combine(modes, transform);
    }

    /** {@link #transform(double[])} for an MLlib vector. */
    public Vector transform(Vector signal) {
        return Vectors.dense(transform(signal.toArray()));
    }

    /** {@link #inverse(double[])} for an MLlib vector. */
    public Vector inverse(Vector transform) {
        return Vectors.dense(inverse(transform.toArray()));
    }

    /**
     * The matrix that takes a transform to its signal. Its columns are the eigenvectors u, except that a conjugate pair
     * has 2 Re u and −2 Im u.
     */
    public Matrix modes() {
        return MlMatrices.dense(modes);
    }

    /** The signal whose transform is 1 at {@code index} and 0 elsewhere. */
    @Internal
    public double[] mode(int index) {
        return modes[index].clone();
    }

    private void requireSize(double[] values) {
        if (values.length != analysis.length) {
            throw new BadInputException("the vector has " + Messages.count(values.length, "value") + " for "
                    + Messages.count(analysis.length, "node") + ". Give one for each node.");
        }
    }
}

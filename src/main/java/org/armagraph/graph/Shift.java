package org.armagraph.graph;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Locale;
import org.apache.spark.ml.linalg.Matrix;
import org.armagraph.BadInputException;
import org.armagraph.Choices;
import org.armagraph.Internal;
import org.armagraph.PublicApi;
import org.armagraph.linalg.MlMatrices;
import org.armagraph.linalg.SparseMatrix;
import org.jspecify.annotations.Nullable;

/**
 * A graph shift operator S: the sparse matrix of which a graph filter is a function.
 *
 * <p>If S is symmetric, its eigenvalues lie in [{@link #lower}, {@link #upper}]. Otherwise they lie in the disc that has
 * that interval as its diameter. The bounds are safe at any size and need no spectrum.
 */
@PublicApi
public final class Shift implements Serializable {
    /** Covers the rounding in a computed bound. */
    private static final double MARGIN = 1 + 1e-12;

    /** The operators, for an adjacency A whose row sums form the diagonal matrix D. */
    public enum Kind {
        /** D^(−1/2) (D − A) D^(−1/2). The row of a node that reads no other is zero. */
        NORMALIZED_LAPLACIAN,
        /** D − A. */
        LAPLACIAN,
        /** A over its spectral radius, or over its 2-norm if the graph is acyclic and the radius is 0. */
        ADJACENCY,
        /**
         * I − D⁻¹A, with a zero row for a node that reads no other. It sends constants to 0, so a filter keeps a
         * signal's level, and it has the eigenvalues of the normalised Laplacian, so the same designs serve.
         */
        RANDOM_WALK;

        /** The kind whose designs serve this one, as it has the same eigenvalues. */
        @Internal
        public Kind designedAs() {
            return this == RANDOM_WALK ? NORMALIZED_LAPLACIAN : this;
        }

        /** The eigenvalue that stands for frequency 0: 1 for the adjacency, and 0 for a Laplacian. */
        @Internal
        public double zeroFrequency() {
            return this == ADJACENCY ? 1 : 0;
        }

        @Internal
        public static Kind usualFor(Graph graph) {
            return graph.isDirected() ? ADJACENCY : NORMALIZED_LAPLACIAN;
        }

        /** The kind that {@link #toString} names, such as {@code normalized-laplacian}. */
        @Internal
        public static Kind parse(String name) {
            return Choices.parse(values(), "shift", name);
        }

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT).replace('_', '-');
        }
    }

    private final Kind kind;
    private final SparseMatrix matrix;
    private final boolean symmetric;
    private final double upper;
    private final boolean nilpotent;

    /**
     * A symmetric shift B and the diagonal of R, if this one is R⁻¹ B R. Such a diagonal similarity is called
     * balancing.
     */
    private @Nullable Shift balanced;

    private double[] balance = new double[0];

    private Shift(Kind kind, SparseMatrix matrix, boolean symmetric, double upper, boolean nilpotent) {
        this.kind = kind;
        this.matrix = matrix;
        this.symmetric = symmetric;
        this.upper = upper;
        this.nilpotent = nilpotent;
    }

    /** The adjacency of a directed graph, or the normalised Laplacian of an undirected one. */
    public static Shift of(Graph graph) {
        return of(graph, Kind.usualFor(graph));
    }

    public static Shift of(Graph graph, Kind kind) {
        SparseMatrix weights = graph.adjacency();
        boolean symmetric = !graph.isDirected() || weights.isSymmetric();
        if (kind == Kind.ADJACENCY && graph.hasUnitRadius()) {
            return new Shift(kind, weights, symmetric, 1, false);
        }
        // Scaling by a power of two is exact, and keeps sums of huge weights finite.
        int exponent = Math.getExponent(Arrays.stream(weights.values()).max().orElse(1));
        SparseMatrix scaled = weights.map((row, column, value) -> Math.scalb(value, -exponent));
        return switch (kind) {
            case ADJACENCY -> adjacency(scaled, symmetric);
            case LAPLACIAN -> laplacian(scaled, symmetric, exponent);
            case NORMALIZED_LAPLACIAN -> normalizedLaplacian(scaled, symmetric);
            case RANDOM_WALK -> randomWalk(scaled, symmetric);
        };
    }

    private static Shift adjacency(SparseMatrix weights, boolean symmetric) {
        double radius = Perron.radius(weights, Perron.Budget.THOROUGH);
        double scale = radius > 0 ? radius : Perron.norm(weights);
        return new Shift(Kind.ADJACENCY, weights.map((row, column, value) -> value / scale), symmetric, 1, radius == 0);
    }

    private static Shift laplacian(SparseMatrix weights, boolean symmetric, int exponent) {
        SparseMatrix links = weights.map((row, column, value) -> row == column ? 0 : value);
        double[] degrees = links.rowSums();
        SparseMatrix diagonal = SparseMatrix.diagonal(degrees);
        // ρ(D − A) ≤ ρ(D + A), which is non-negative. On a directed graph the Gershgorin discs lie within twice the
        // largest degree.
        double bound = symmetric
                ? Perron.radius(diagonal.combine(links, Double::sum), Perron.Budget.QUICK)
                : 2 * Arrays.stream(degrees).max().orElse(0);
        double upper = bound > 0 ? Math.scalb(bound * MARGIN, exponent) : 1;
        if (Double.isInfinite(upper)) {
            throw new BadInputException(
                    "the edge weights are so large that the Laplacian overflows. Scale them down, or use --shift normalized-laplacian.");
        }
        return new Shift(
                Kind.LAPLACIAN,
                diagonal.combine(links, (d, a) -> Math.scalb(d - a, exponent)),
                symmetric,
                upper,
                bound == 0);
    }

    private static Shift normalizedLaplacian(SparseMatrix weights, boolean symmetric) {
        double[] degrees = weights.rowSums();
        double[] roots =
                Arrays.stream(degrees).map(d -> d > 0 ? Math.sqrt(d) : 0).toArray();
        // A source of a directed graph has no degree, so it takes that of the node that reads it.
        SparseMatrix matrix = SparseMatrix.diagonal(degrees)
                .combine(weights, (d, a) -> d - a)
                .map((row, column, value) -> row == column || roots[column] == 0
                        ? value / degrees[row]
                        : value / (roots[row] * roots[column]));
        return new Shift(Kind.NORMALIZED_LAPLACIAN, matrix, symmetric, 2, matrix.nonzeros() == 0);
    }

    private static Shift randomWalk(SparseMatrix weights, boolean undirected) {
        SparseMatrix matrix = RandomWalk.laplacian(weights);
        Shift shift = new Shift(Kind.RANDOM_WALK, matrix, matrix.isSymmetric(), 2, matrix.nonzeros() == 0);
        SparseMatrix bounded = undirected && !shift.symmetric ? RandomWalk.boundedDegrees(weights) : null;
        if (bounded != null) {
            shift.balanced = new Shift(Kind.RANDOM_WALK, normalizedLaplacian(bounded, true).matrix, true, 2, false);
            shift.balance = RandomWalk.balance(bounded);
        }
        return shift;
    }

    /** The symmetric shift R S R⁻¹ for the diagonal R of {@link #balance}, if one is known; else this shift. */
    @Internal
    public Shift balanced() {
        return balanced == null ? this : balanced;
    }

    /** The diagonal of R, at most 1, or nothing if {@link #balanced} is this shift. Callers must not write it. */
    @Internal
    public double[] balance() {
        return balance;
    }

    /** The operator as a sparse MLlib matrix. */
    public Matrix toMatrix() {
        return MlMatrices.sparse(matrix);
    }

    public Kind kind() {
        return kind;
    }

    public int size() {
        return matrix.size();
    }

    @Internal
    public SparseMatrix matrix() {
        return matrix;
    }

    public boolean isSymmetric() {
        return symmetric;
    }

    /** Whether every eigenvalue is 0, as for the adjacency of an acyclic graph. */
    @Internal
    public boolean isNilpotent() {
        return nilpotent;
    }

    /** No eigenvalue has a smaller real part. */
    public double lower() {
        return kind == Kind.ADJACENCY ? -upper : 0;
    }

    /** No eigenvalue has a larger magnitude. It always exceeds {@link #lower}. */
    public double upper() {
        return upper;
    }
}

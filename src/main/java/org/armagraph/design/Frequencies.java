package org.armagraph.design;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.complex.Complex;
import org.armagraph.BadInputException;
import org.armagraph.Internal;
import org.armagraph.Messages;
import org.armagraph.PublicApi;
import org.armagraph.graph.Shift;
import org.armagraph.graph.Spectrum;
import org.armagraph.linalg.Dense;

/** The eigenvalues at which a filter is fitted: those of one graph, or a grid that stands for every graph. */
@PublicApi
public final class Frequencies implements Serializable {
    private static final int LARGEST_GRID = 100_000;

    // Conjugates are adjacent, the positive imaginary part first, as in Spectrum.
    final double[] real;
    final double[] imaginary;

    /** The quadrature weight of each point, which is 1 unless the points are unevenly spaced. */
    final double[] shares;

    final FrequencyDomain domain;
    private final boolean grid;

    private Frequencies(FrequencyDomain domain, double[] real, double[] imaginary, double[] shares, boolean grid) {
        this.domain = domain;
        this.real = real;
        this.imaginary = imaginary;
        this.shares = shares;
        this.grid = grid;
    }

    /** Evenly spaced points of [0, 2], for the normalised Laplacian of any undirected graph. */
    public static Frequencies interval(int points) {
        return grid(FrequencyDomain.interval(Shift.Kind.NORMALIZED_LAPLACIAN, 0, 2), points);
    }

    /** About this many points of the unit disc, even in radius and angle, for the adjacency of any directed graph. */
    public static Frequencies disc(int points) {
        return grid(FrequencyDomain.disc(Shift.Kind.ADJACENCY, -1, 1), points);
    }

    /** A grid on the interval or disc that holds the eigenvalues of a shift, which may be of any size. */
    public static Frequencies grid(Shift shift, int points) {
        return grid(FrequencyDomain.of(shift), points);
    }

    @Internal
    public static Frequencies grid(FrequencyDomain domain, int points) {
        if (points < 2 || points > LARGEST_GRID) {
            throw new BadInputException(
                    "the grid has " + Messages.count(points, "point") + ". Set --grid from 2 to " + LARGEST_GRID + ".");
        }
        if (!domain.isDisc()) {
            double[] real = new double[points];
            Arrays.setAll(real, i -> domain.lower() + 2 * (domain.radius() * ((double) i / (points - 1))));
            return new Frequencies(domain, real, new double[points], ones(points), true);
        }
        int rings = (int) Math.sqrt(points);
        int spokes = (points + rings - 1) / rings;
        double[] real = new double[rings * spokes];
        double[] imaginary = new double[real.length];
        for (int i = 0; i < real.length; i++) {
            // Each ring takes its angles in the order 0, +1, −1, +2, −2 and so on.
            int ring = i / spokes + 1;
            int turn = (i % spokes + 1) / 2;
            double radius = domain.radius() * ring / rings;
            double angle = 2 * Math.PI * turn / spokes;
            real[i] = domain.center() + radius * StrictMath.cos(angle);
            imaginary[i] = 2 * turn % spokes == 0 ? 0 : radius * StrictMath.sin(i % spokes % 2 == 1 ? angle : -angle);
        }
        return new Frequencies(domain, real, imaginary, ones(real.length), true);
    }

    /** The eigenvalues of a shift that is within the size limit of {@link Spectrum}. */
    public static Frequencies of(Shift shift) {
        if (shift.isNilpotent()) {
            throw new BadInputException(
                    "every eigenvalue of this shift is 0, as the graph is acyclic. Design on a grid instead, with --grid 100.");
        }
        Dense.Eigen eigen = Spectrum.eigenvalues(shift);
        return of(FrequencyDomain.of(shift), eigen.real(), eigen.imaginary());
    }

    /** Given points, with conjugates in the order of {@link Spectrum}. */
    @Internal
    public static Frequencies of(FrequencyDomain domain, double[] real, double[] imaginary) {
        return new Frequencies(domain, real, imaginary, ones(real.length), false);
    }

    /** The frequencies of a table, on [0, 2] or as far beyond as they reach; or else the paper's 100 points. */
    static Frequencies natural(Response response) {
        double[] knots = response.knots();
        if (knots.length == 0) {
            return interval(100);
        }
        double top = Math.max(2, knots[knots.length - 1]);
        Shift.Kind kind = top > 2 + 1e-9 ? Shift.Kind.LAPLACIAN : Shift.Kind.NORMALIZED_LAPLACIAN;
        return of(FrequencyDomain.interval(kind, Math.min(0, knots[0]), top), knots, new double[knots.length]);
    }

    /**
     * A quadrature rule for the whole domain. On an interval it has Chebyshev points, which resolve what is steep at the
     * ends, and the edges of the response's transition bands.
     */
    Frequencies dense(int points, Response response) {
        if (domain.isDisc()) {
            return grid(domain, points);
        }
        DoubleStream edges = Arrays.stream(response.transitionWidth() > 0 ? response.cutoffs() : new double[0])
                .flatMap(c -> DoubleStream.of(c - response.transitionWidth() / 2, c + response.transitionWidth() / 2))
                .map(f -> Response.frequency(domain.kind(), new Complex(f)).getReal())
                .filter(lambda -> lambda > domain.lower() && lambda < domain.upper());
        double[] nodes = DoubleStream.concat(
                        edges,
                        IntStream.range(0, points)
                                .mapToDouble(i ->
                                        domain.center() - domain.radius() * StrictMath.cos(Math.PI * i / (points - 1))))
                .sorted()
                .toArray();
        double[] widths = new double[nodes.length];
        Arrays.setAll(
                widths, i -> (nodes[Math.min(i + 1, nodes.length - 1)] - nodes[Math.max(i - 1, 0)]) / domain.radius());
        return new Frequencies(domain, nodes, new double[nodes.length], widths, true);
    }

    public int size() {
        return real.length;
    }

    @Internal
    public FrequencyDomain domain() {
        return domain;
    }

    /** Whether the points stand for the whole domain. */
    @Internal
    public boolean isGrid() {
        return grid;
    }

    @Internal
    public Complex point(int index) {
        return new Complex(real[index], imaginary[index]);
    }

    private static double[] ones(int count) {
        double[] ones = new double[count];
        Arrays.fill(ones, 1);
        return ones;
    }
}

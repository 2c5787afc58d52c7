package org.armagraph.codec.paper.spectral;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.math3.complex.Complex;
import org.armagraph.codec.Codec;
import org.armagraph.codec.paper.Orders;
import org.armagraph.codec.paper.ScaledSignal;
import org.armagraph.codec.paper.UniformQuantizer;
import org.armagraph.design.Basis;
import org.armagraph.design.Frequencies;
import org.armagraph.design.FrequencyDomain;
import org.armagraph.design.Prony;
import org.armagraph.design.Target;
import org.armagraph.graph.Shift;
import org.armagraph.linalg.PackedComplex;
import org.armagraph.linalg.Qr;

/**
 * Fits one snapshot's spectrum as x̂ᵢ ≈ gᵢ b(tᵢ) / a(tᵢ), and turns the stored filter back into a signal. The frequencies tᵢ
 * and gains gᵢ are those of the {@link SpectralBasis}, and a and b are polynomials of degrees P and Q.
 *
 * <p>For each split of P + Q, a comes from the paper's iterative method. It is quantised first, and b is fitted to the
 * quantised a, so the search sees the error of what is stored. Both are held in {@link Arnoldi} bases.
 */
final class SpectralFilters {
    /** On rough spectra the iterative method does not converge, and later iterates are seldom better. */
    private static final int ITERATIONS = 12;

    /** How many of the splits that fit the spectrum best are compared at the nodes. */
    private static final int FINALISTS = 3;

    /** The iterative method works in powers of t, which are too ill-conditioned beyond this degree. */
    private static final int HIGHEST_SEARCHED_P = 32;

    /**
     * A filter as stored.
     *
     * @param a the denominator's coefficients other than the pivot, in units of 1 / {@link UniformQuantizer#largestCode}
     * @param pivot the index of the denominator's largest coefficient, which is 1
     */
    record Stored(long[] a, int pivot, UniformQuantizer b) {}

    private record Candidate(Stored stored, Arnoldi numerators, double error) {}

    private final SpectralBasis basis;
    private final Orders orders;
    private final int bits;
    private final Arnoldi denominators;
    private final Frequencies frequencies;

    SpectralFilters(SpectralBasis basis, Orders orders, int bits) {
        this.basis = basis;
        this.orders = orders;
        this.bits = bits;
        denominators = new Arnoldi(basis, PackedComplex.ones(basis.paired, basis.size()), orders.highestP() + 1);
        double[] real = basis.frequencies.clone();
        double[] imaginary = new double[real.length];
        for (int i = 0; i < basis.paired; i += 2) {
            imaginary[i] = real[i + 1];
            imaginary[i + 1] = -real[i + 1];
            real[i + 1] = real[i];
        }
        frequencies = Frequencies.of(FrequencyDomain.disc(Shift.Kind.ADJACENCY, -1, 1), real, imaginary);
    }

    Stored fit(ScaledSignal snapshot) {
        double[] transform = basis.transform(snapshot.values());
        double[] desired = new double[transform.length];
        double[] weights = new double[transform.length];
        Arrays.setAll(desired, i -> transform[i] / basis.gains[i]);
        Arrays.setAll(weights, i -> basis.gains[i] * basis.gains[i] / (i < basis.paired ? 2 : 1));
        Target target = Target.of(frequencies, desired, weights);
        int highestP = Math.max(orders.lowestP(), Math.min(orders.highestP(), HIGHEST_SEARCHED_P));
        // A constant denominator, which is an FIR filter, is always a candidate, since it has no pole to go wrong.
        Stream<Candidate> candidates = Stream.concat(
                        Stream.of(candidate(orders.lowestP(), denominators.columns[0], transform)),
                        orders.denominatorOrders()
                                .filter(p -> p > 0 && p <= highestP)
                                .mapToObj(p -> candidate(p, denominator(target, p), transform)))
                .sorted(Comparator.comparingDouble(Candidate::error));
        // The spectral error is the error at the nodes only if the modes are orthonormal and there is no gap.
        if (!basis.orthogonal || snapshot.known().length < basis.size()) {
            candidates = candidates
                    .limit(FINALISTS)
                    .map(c -> refit(c, snapshot))
                    .sorted(Comparator.comparingDouble(Candidate::error));
        }
        Stored best = candidates.findFirst().orElseThrow().stored;
        return new Stored(best.a, best.pivot, best.b.scaled(snapshot.exponent()));
    }

    /** The signal, divided by 2^{@link UniformQuantizer#exponent} of the numerator. */
    double[] synthesize(Stored stored) {
        return basis.inverse(numerators(stored.a, stored.pivot).function(stored.b.mantissas()));
    }

    /** The filter in powers of t, scaled so that the denominator's largest coefficient is 1. */
    List<Codec.Coefficient> coefficients(int step, Stored stored) {
        double[] a = denominators.powers(expand(stored.a, stored.pivot));
        double[] b = numerators(stored.a, stored.pivot).powers(stored.b.values());
        double scale = a[largest(a)];
        List<Codec.Coefficient> rows = new ArrayList<>();
        for (int k = 0; k < a.length + b.length; k++) {
            rows.add(
                    k < a.length
                            ? new Codec.Coefficient(step, -1, -1, "a", k, a[k] / scale)
                            : new Codec.Coefficient(step, -1, -1, "b", k - a.length, b[k - a.length] / scale));
        }
        return rows;
    }

    private double[] denominator(Target target, int p) {
        double[] a =
                new Prony(target, p, orders.total() - p).iterate(ITERATIONS).a();
        double[] values = new double[basis.size()];
        for (int i = 0; i < values.length; i++) {
            Complex value = Basis.MONOMIAL.evaluate(a, frequencies.point(i));
            values[i] = i < basis.paired && i % 2 == 1 ? -value.getImaginary() : value.getReal();
        }
        return values;
    }

    private Candidate candidate(int p, double[] denominator, double[] transform) {
        double[] exact = denominators.project(denominator, p + 1);
        int pivot = largest(exact);
        long[] a = new long[p];
        Arrays.setAll(
                a, k -> Math.round(exact[k < pivot ? k : k + 1] / exact[pivot] * UniformQuantizer.largestCode(bits)));
        Arnoldi numerators = numerators(a, pivot);
        UniformQuantizer b = UniformQuantizer.of(numerators.project(transform, numerators.columns.length), bits);
        double[] error = numerators.function(b.values());
        Arrays.setAll(error, i -> error[i] - transform[i]);
        return new Candidate(new Stored(a, pivot, b), numerators, Qr.dot(error, error, 0));
    }

    /** Fits b again, by least squares at the nodes that have readings, and keeps whichever b is better once quantised. */
    private Candidate refit(Candidate candidate, ScaledSignal snapshot) {
        double[][] signals =
                Arrays.stream(candidate.numerators.columns).map(basis::inverse).toArray(double[][]::new);
        double[][] read = Arrays.stream(signals)
                .map(signal -> atReadings(signal, snapshot))
                .toArray(double[][]::new);
        UniformQuantizer refitted =
                UniformQuantizer.of(new Qr(read, 1e-6).solve(atReadings(snapshot.values(), snapshot)), bits);
        Stored stored = candidate.stored;
        return Stream.of(stored.b, refitted)
                .map(b -> new Candidate(
                        new Stored(stored.a, stored.pivot, b),
                        candidate.numerators,
                        snapshot.error(PackedComplex.combine(signals, b.values()))))
                .min(Comparator.comparingDouble(Candidate::error))
                .orElseThrow();
    }

    private static double[] atReadings(double[] signal, ScaledSignal snapshot) {
        return Arrays.stream(snapshot.known()).mapToDouble(node -> signal[node]).toArray();
    }

    /** An orthonormal basis of the spectra g b / a, for this denominator a and any numerator b. */
    private Arnoldi numerators(long[] a, int pivot) {
        double[] start = PackedComplex.reciprocal(basis.paired, denominators.function(expand(a, pivot)));
        Arrays.setAll(start, i -> start[i] * basis.gains[i]);
        return new Arnoldi(basis, start, orders.total() - a.length + 1);
    }

    private double[] expand(long[] a, int pivot) {
        double[] coefficients = new double[a.length + 1];
        Arrays.setAll(
                coefficients,
                k -> k == pivot ? 1 : (double) a[k < pivot ? k : k - 1] / (double) UniformQuantizer.largestCode(bits));
        return coefficients;
    }

    private static int largest(double[] values) {
        int largest = 0;
        for (int k = 1; k < values.length; k++) {
            largest = Math.abs(values[k]) > Math.abs(values[largest]) ? k : largest;
        }
        return largest;
    }
}

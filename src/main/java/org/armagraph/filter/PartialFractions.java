package org.armagraph.filter;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import org.apache.commons.math3.complex.Complex;
import org.apache.commons.math3.complex.ComplexUtils;
import org.armagraph.design.FrequencyDomain;
import org.jspecify.annotations.Nullable;

/**
 * A response as
 *
 * <pre>g(S) = remainder(S) + Σ Re(w (S − p I)⁻¹)</pre>
 *
 * over its real poles p and one of each conjugate pair, with weights w and a polynomial remainder. Each system is far
 * better conditioned than the whole denominator, whose condition number is about the product of theirs.
 *
 * <p>Remote poles stay in the remainder: they add few terms to it, and their fractions would cancel. The weights are
 * residues, found by Cauchy's integral over a ring around each pole. Repeated or crowded poles have no usable residues,
 * so the nodes of the trapezoidal rule on a ring around the cluster serve as simple poles instead.
 */
record PartialFractions(List<Term> terms, PolynomialExpansion remainder) {
    /**
     * The {@link PolynomialExpansion#convergenceFactor} beyond which a pole stays in the remainder. Each lower one is
     * tried if the fractions cancel too much under the one before.
     */
    private static final double[] REMOTE = {7, 2.5, 1.3};

    /** Poles count as crowded if they are closer together than this share of their distance from the spectrum. */
    private static final double CROWDED = 0.03;

    /** The farthest, in radii, that a ring reaches from a point inside the domain. */
    private static final double INSIDE = 1e-2;

    /** Within this many radii of a pole, subtracting its fraction from g loses too many digits. */
    private static final double NEAR_POLE = 1e-4;
    // The nodes on a ring around a simple pole, and the most around a cluster.
    private static final int RING = 16;
    private static final int MAX_RING = 128;

    /** Re(weight / (λ − pole)) for a real λ, and its analytic continuation elsewhere. */
    record Term(Complex pole, Complex weight) {
        boolean isReal() {
            return pole.getImaginary() == 0;
        }

        Complex at(Complex z) {
            return weight.divide(z.subtract(pole))
                    .add(weight.conjugate().divide(z.subtract(pole.conjugate())))
                    .divide(2);
        }

        /** The denominator of the term as a quotient of real polynomials, which has degree 1 or 2. */
        PolynomialExpansion denominator(FrequencyDomain domain) {
            return isReal()
                    ? PolynomialExpansion.polynomial(domain, z -> z.subtract(pole), 1)
                    : PolynomialExpansion.polynomial(
                            domain, z -> z.subtract(pole).multiply(z.subtract(pole.conjugate())), 2);
        }

        PolynomialExpansion numerator(FrequencyDomain domain) {
            double offset = weight.multiply(pole.conjugate()).getReal();
            return isReal()
                    ? PolynomialExpansion.polynomial(domain, z -> new Complex(weight.getReal()), 0)
                    : PolynomialExpansion.polynomial(
                            domain, z -> z.multiply(weight.getReal()).subtract(offset), 1);
        }
    }

    /**
     * The fractions of a function with the given poles, or null if they cannot follow it to the accuracy.
     *
     * @param expectedOrder the least order to expect of the remainder
     * @param maxOrder the greatest order that the remainder may have
     * @param clearance the {@link PoleCheck#clearance} of the poles inside the domain
     */
    static @Nullable PartialFractions of(
            UnaryOperator<Complex> g,
            Complex[] poles,
            int expectedOrder,
            int maxOrder,
            double clearance,
            FrequencyDomain domain,
            Accuracy accuracy) {
        // How far a ring around a point may reach without coming near an eigenvalue.
        ToDoubleFunction<Complex> safeRadius = point ->
                domain.radius() * (domain.distance(point) > 0 ? domain.distance(point) : Math.min(INSIDE, clearance));
        for (double remote : REMOTE) {
            List<Term> terms = new ArrayList<>();
            for (List<Complex> cluster : clusters(poles, safeRadius)) {
                if (cluster.stream().anyMatch(pole -> PolynomialExpansion.convergenceFactor(domain, pole) < remote)) {
                    terms.addAll(terms(g, cluster, poles, domain, safeRadius, accuracy.relativeFloor / 100));
                }
            }

            PolynomialExpansion remainder = PolynomialExpansion.fit(
                    domain,
                    z -> remainder(g, terms, z, domain.radius()),
                    expectedOrder + 1,
                    maxOrder,
                    accuracy.expansion());
            if (remainder != null) {
                return new PartialFractions(terms, remainder);
            }
        }
        return null;
    }

    /**
     * g less its terms. Beside a pole both are huge and cancel, so there it is the mean over a small circle, which is
     * the same for an analytic function.
     */
    private static Complex remainder(UnaryOperator<Complex> g, List<Term> terms, Complex z, double radius) {
        UnaryOperator<Complex> difference = at -> g.apply(at).subtract(sum(terms, at));
        if (terms.stream().noneMatch(term -> term.pole.subtract(z).abs() < NEAR_POLE * radius)) {
            return difference.apply(z);
        }
        return ring(difference, z, 10 * NEAR_POLE * radius, RING).stream()
                .map(node -> node.weight.divide(node.pole.subtract(z)))
                .reduce(Complex.ZERO, Complex::add);
    }

    Complex at(FrequencyDomain domain, Complex z) {
        return remainder.at(domain, z).add(sum(terms, z));
    }

    private static Complex sum(List<Term> terms, Complex z) {
        return terms.stream().map(term -> term.at(z)).reduce(Complex.ZERO, Complex::add);
    }

    /** The poles, joined into clusters wherever two are {@link #CROWDED}. */
    private static List<List<Complex>> clusters(Complex[] poles, ToDoubleFunction<Complex> safeRadius) {
        List<List<Complex>> clusters = new ArrayList<>();
        List<Complex> left = new ArrayList<>(Arrays.asList(poles));
        while (!left.isEmpty()) {
            List<Complex> cluster = new ArrayList<>(List.of(left.remove(0)));
            for (int k = 0; k < cluster.size(); k++) {
                Complex member = cluster.get(k);
                List<Complex> near = left.stream()
                        .filter(pole -> pole.subtract(member).abs()
                                <= CROWDED * Math.min(safeRadius.applyAsDouble(pole), safeRadius.applyAsDouble(member)))
                        .toList();
                cluster.addAll(near);
                left.removeAll(near);
            }
            clusters.add(cluster);
        }
        return clusters;
    }

    /**
     * The fractions that stand for one cluster. A cluster below the real axis is covered by its mirror image, and gets
     * none.
     */
    private static List<Term> terms(
            UnaryOperator<Complex> g,
            List<Complex> cluster,
            Complex[] poles,
            FrequencyDomain domain,
            ToDoubleFunction<Complex> safeRadius,
            double relativeError) {
        Complex mean = cluster.stream().reduce(Complex.ZERO, Complex::add).divide(cluster.size());
        boolean real =
                cluster.contains(cluster.get(0).conjugate()) || cluster.get(0).getImaginary() == 0;
        if (!real && mean.getImaginary() < 0) {
            return List.of();
        }
        Complex center = real ? new Complex(mean.getReal()) : mean;
        double reach = Arrays.stream(poles)
                .filter(pole -> !cluster.contains(pole))
                .mapToDouble(pole -> pole.subtract(center).abs())
                .min()
                .orElse(Double.POSITIVE_INFINITY);
        if (cluster.size() == 1) {
            double scale = center.abs() + domain.radius() * Math.max(INSIDE, domain.distance(center));
            List<Term> ring = ring(g, center, Math.min(reach, scale) / 20, RING);
            Complex residue = ring.stream().map(Term::weight).reduce(Complex.ZERO, Complex::add);
            return List.of(new Term(center, real ? new Complex(residue.getReal()) : residue.multiply(2)));
        }
        reach = Math.min(reach, safeRadius.applyAsDouble(center));
        double spread = cluster.stream()
                .mapToDouble(pole -> pole.subtract(center).abs())
                .max()
                .orElseThrow();
        // The ring's radius is size × reach. With n nodes the rule's error is sizeⁿ, but the terms of m poles cancel
        // by size^(m − 1).
        double size = Math.min(0.8, Math.max(Math.sqrt(spread / reach), Math.pow(0.01, 1.0 / (cluster.size() - 1))));
        int nodes = 2 * (int) Math.ceil((Math.log(relativeError) / Math.log(size) + cluster.size() - 2) / 2);
        return ring(g, center, size * reach, Math.min(nodes, MAX_RING)).stream()
                .filter(term -> !real || term.pole.getImaginary() > 0)
                .map(term -> new Term(term.pole, term.weight.multiply(2)))
                .toList();
    }

    /**
     * The trapezoidal rule for ∮ g(ζ) / (z − ζ) dζ / 2πi on a circle. Its nodes are turned by half a step, so that none
     * is real.
     */
    private static List<Term> ring(UnaryOperator<Complex> g, Complex center, double radius, int nodes) {
        List<Term> ring = new ArrayList<>();
        for (int j = 0; j < nodes; j++) {
            Complex node = center.add(ComplexUtils.polar2Complex(radius, 2 * Math.PI * (j + 0.5) / nodes));
            ring.add(
                    new Term(node, g.apply(node).multiply(node.subtract(center)).divide(nodes)));
        }
        return ring;
    }
}

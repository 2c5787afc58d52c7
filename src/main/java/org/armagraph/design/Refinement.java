package org.armagraph.design;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.apache.commons.math3.complex.Complex;
import org.armagraph.linalg.PackedComplex;
import org.armagraph.linalg.Qr;

/**
 * Minimises the true error ‖h − b(λ) / a(λ)‖ among filters with no pole on the interval or disc.
 *
 * <p>With t = (λ − center) / radius, the denominator is a product of sections 1 + ut + vt², and one 1 + ut if P is odd,
 * whose poles are known in closed form. An array of sections holds u₁, v₁, u₂, v₂ and so on. The numerator is
 * eliminated by least squares (variable projection, with Kaufman's Jacobian), and Levenberg–Marquardt steps move the
 * sections. A step is refused if it brings a pole onto the domain, or raises a peak in the response between the
 * frequencies. The minimum is local, so there are several starts.
 */
final class Refinement {
    /** With columns that are well conditioned at the outset, only what rounding has erased counts as singular. */
    static final double CUTOFF = 1e-15;

    private static final int STEPS = 60;

    /** Descent ends when a step gains less than this fraction of the error. */
    private static final double STALLED = 1e-4;

    /** The least distance of a pole from the domain, in radii. */
    private static final double CLEARANCE = 1e-6;

    /** How far the response may rise beside a pole, in multiples of the largest desired value. */
    private static final double OVERSHOOT = 1.5;

    private final Target target;
    private final FrequencyDomain domain;
    private final Basis basis;
    private final int p;
    private final int q;
    private final double[][] numerators;
    /** 1, t and t² at the frequencies. */
    private final double[][] powers;

    /** The mean distance between frequencies, in radii. */
    private final double spacing;

    private final double ceiling;

    Refinement(Target target, int p, int q) {
        this(target, Basis.natural(target.domain), p, q);
    }

    private Refinement(Target target, Basis basis, int p, int q) {
        this.target = target;
        this.basis = basis;
        this.p = p;
        this.q = q;
        domain = target.domain;

        numerators = target.numerators(basis, q);
        powers = target.columns(Basis.chebyshev(domain.lower(), domain.upper()), 3);
        powers[2] = target.times(powers[1], powers[1]);
        spacing = domain.isDisc() ? 1 / Math.sqrt(target.size()) : 2.0 / target.size();
        ceiling = OVERSHOOT * Math.scalb(target.peak(target.desired), target.exponent);
    }

    /**
     * The best of the paper's iterative design, if it is free of poles, and of descents from it, from the same iteration
     * in a well-conditioned basis, and from poles that cluster beside the response's cut-offs.
     */
    ArmaFilter design(double[] cutoffs) {
        ArmaFilter paper = new Prony(target, p, q).iterate(Prony.ITERATIONS);
        List<ArmaFilter> candidates = new ArrayList<>(List.of(paper, toFilter(new double[p])));
        if (p > 0) {
            for (ArmaFilter start :
                    List.of(paper, new Prony(target, basis, p, q, CUTOFF).iterate(Prony.ITERATIONS / 2))) {
                if (start.isValid()) {
                    candidates.add(descend(start.poles()));
                }
            }
            candidates.add(descend(clusteredPoles(cutoffs)));
        }
        ArmaFilter best = best(candidates).orElse(paper);
        if (p == 0 || !basis.isChebyshev() || !best.isValid()) {
            return best;
        }
        // Powers of λ hold poles that crowd towards 0 with far less cancellation.
        ArmaFilter plain = new Refinement(target, Basis.powers(domain), p, q).descend(best.poles());
        return best(List.of(best, plain)).orElse(best);
    }

    private Optional<ArmaFilter> best(List<ArmaFilter> candidates) {
        return candidates.stream()
                .filter(filter -> filter.isValid() && filter.poleOn(domain).isEmpty())
                .min(Comparator.comparingDouble(target::error));
    }

    /** Descends from the given poles, after moving those that are too near the domain away from it. */
    private ArmaFilter descend(Complex[] poles) {
        State state = new State(sections(poles));
        double damping = 1e-4;
        for (int step = 0; step < STEPS && damping < 1e4 && state.error > 1e-15; step++) {
            double[][] jacobian = state.jacobian();
            State next = state;
            for (; next == state && damping < 1e4; damping *= 8) {
                State trial = new State(dampedStep(state, jacobian, damping));
                next = trial.error < state.error && trial.peakNearPoles() <= Math.max(ceiling, state.peakNearPoles())
                        ? trial
                        : state;
            }
            damping = Math.max(damping / 64, 1e-14);
            boolean stalled = next == state || (next.error > state.error * (1 - STALLED) && step > 4);
            state = next;
            if (stalled) {
                break;
            }
        }
        return toFilter(state.sections);
    }

    /** The sections after a Levenberg–Marquardt step δ, which minimises ‖J δ − r‖² + damping ‖diag(JᵀJ)^(1/2) δ‖². */
    private double[] dampedStep(State state, double[][] jacobian, double damping) {
        int rows = jacobian[0].length;
        double[][] damped = new double[p][];
        for (int k = 0; k < p; k++) {
            damped[k] = Arrays.copyOf(jacobian[k], rows + p);
            damped[k][rows + k] = Math.sqrt(damping * Qr.dot(jacobian[k], jacobian[k], 0));
        }
        double[] step =
                new Qr(damped, CUTOFF).solve(Arrays.copyOf(state.numeratorSpan.complement(target.weighted), rows + p));
        Arrays.setAll(step, k -> state.sections[k] - step[k]);
        return step;
    }

    /** Conjugate poles at geometrically growing distances from each cut-off, as in Zolotarev's approximants. */
    private Complex[] clusteredPoles(double[] cutoffs) {
        int pairs = cutoffs.length == 0 || domain.isDisc() ? 0 : p / 2;
        Complex[] poles = new Complex[pairs];
        for (int i = 0; i < pairs; i++) {
            int rank = i / cutoffs.length;
            double height = spacing / 2 * StrictMath.pow(1 / spacing, (double) rank * cutoffs.length / pairs);
            double place = Response.frequency(domain.kind(), new Complex(cutoffs[i % cutoffs.length]))
                    .getReal();
            poles[i] = new Complex(place, height * domain.radius());
        }
        return poles;
    }

    /**
     * The sections that have these poles. A pole too near the domain is first moved off it: outwards on a disc, and on
     * an interval into the complex plane, where two real poles become one conjugate pair. Poles that are left over or
     * missing go to infinity.
     */
    private double[] sections(Complex[] poles) {
        List<Complex> pairs = new ArrayList<>();
        List<Double> outside = new ArrayList<>();
        List<Double> inside = new ArrayList<>();
        for (Complex pole : poles) {
            Complex t = pole.subtract(domain.center()).divide(domain.radius());
            boolean near = domain.distance(pole) < (pole.getImaginary() == 0 ? 2 * CLEARANCE : spacing / 8);
            if (near && domain.isDisc()) {
                t = t.abs() == 0 ? Complex.INF : t.multiply(Math.max(1 / t.abs(), 1 + spacing) / t.abs());
            } else if (near && t.getImaginary() > 0) {
                t = new Complex(t.getReal(), spacing / 2);
            }
            if (pole.getImaginary() > 0) {
                pairs.add(t);
            } else if (pole.getImaginary() == 0) {
                (near && !domain.isDisc() ? inside : outside).add(t.getReal());
            }
        }
        inside.sort(null);
        for (int i = 0; i + 1 < inside.size(); i += 2) {
            double half = (inside.get(i + 1) - inside.get(i)) / 2;
            pairs.add(new Complex(inside.get(i) + half, Math.max(half, spacing / 2)));
        }
        double[] sections = new double[p];
        int k = 0;
        for (Complex t : pairs) {
            Complex s = t.reciprocal();
            sections[k++] = -2 * s.getReal();
            sections[k++] = s.abs() * s.abs();
        }
        for (int i = 0; i < outside.size(); i += 2, k += 2) {
            double first = 1 / outside.get(i);
            double second = i + 1 < outside.size() ? 1 / outside.get(i + 1) : 0;
            sections[k] = -first - second;
            if (k + 1 < p) {
                sections[k + 1] = first * second;
            }
        }
        return sections;
    }

    /** Multiplies the sections out, and fits the numerator to the denominator as it will be stored. */
    private ArmaFilter toFilter(double[] sections) {
        double[] a = {1};
        for (int k = 0; k < p; k += 2) {
            double[] once = multiplyByT(a);
            double[] product = k + 1 < p ? multiplyByT(once) : new double[once.length];
            for (int i = 0; i < product.length; i++) {
                product[i] = (k + 1 < p ? sections[k + 1] * product[i] : 0)
                        + (i < once.length ? sections[k] * once[i] : 0)
                        + (i < a.length ? a[i] : 0);
            }
            a = product;
        }
        double first = a[0];
        a = Arrays.stream(a).map(value -> value / first).toArray();
        double[] gamma = target.reciprocal(target.evaluate(basis, a));
        return target.filter(basis, a, new Qr(target.times(numerators, gamma), CUTOFF).solve(target.weighted));
    }

    private double[] multiplyByT(double[] polynomial) {
        double[] product = basis.timesLambda(polynomial);
        Arrays.setAll(
                product,
                k -> (product[k] - (k < polynomial.length ? domain.center() * polynomial[k] : 0)) / domain.radius());
        return product;
    }

    /** Sections, with the best numerator for them. */
    private final class State {
        final double[] sections;
        final double[][] reciprocals = new double[(p + 1) / 2][];
        final Qr numeratorSpan;
        final double[] b;
        final double[] fitted;
        final double error;

        State(double[] sections) {
            this.sections = sections;
            double[] gamma = powers[0];
            for (int k = 0; k < p; k += 2) {
                reciprocals[k / 2] =
                        target.reciprocal(PackedComplex.combine(powers, new double[] {1, sections[k], quadratic(k)}));
                gamma = target.times(gamma, reciprocals[k / 2]);
            }
            numeratorSpan = new Qr(target.times(numerators, gamma), CUTOFF);
            b = numeratorSpan.solve(target.weighted);
            double[] numerator = PackedComplex.combine(numerators, b);
            fitted = target.times(numerator, gamma);
            error = target.relativeNorm(target.residual(numerator, gamma));
        }

        private double quadratic(int k) {
            return k + 1 < p ? sections[k + 1] : 0;
        }

        /**
         * Kaufman's Jacobian: for each u or v, the fitted response times t or t² over that section, less its projection
         * on the numerators.
         */
        double[][] jacobian() {
            double[][] columns = new double[p][];
            Arrays.setAll(
                    columns,
                    k -> numeratorSpan.complement(
                            target.times(target.times(fitted, reciprocals[k / 2]), powers[1 + k % 2])));
            return columns;
        }

        /** The largest response beside a pole that is near the domain; infinite if one is on it. */
        double peakNearPoles() {
            double peak = 0;
            for (int k = 0; k < p; k += 2) {
                // The reciprocals of the poles solve s² + us + v = 0.
                Complex root = new Complex(sections[k] * sections[k] / 4 - quadratic(k)).sqrt();
                for (Complex s :
                        List.of(root.subtract(sections[k] / 2), root.negate().subtract(sections[k] / 2))) {
                    if (s.abs() > 0.5 && s.getImaginary() >= 0) {
                        Complex pole = s.reciprocal().multiply(domain.radius()).add(domain.center());
                        if (domain.distance(pole) < CLEARANCE) {
                            return Double.POSITIVE_INFINITY;
                        }
                        peak = domain.distance(pole) < spacing ? Math.max(peak, magnitude(domain.nearest(pole))) : peak;
                    }
                }
            }
            return peak;
        }

        private double magnitude(Complex lambda) {
            Complex t = lambda.subtract(domain.center()).divide(domain.radius());
            double magnitude =
                    target.filter(basis, new double[] {1}, b).at(lambda).abs();
            for (int k = 0; k < p; k += 2) {
                magnitude /= t.multiply(quadratic(k))
                        .add(sections[k])
                        .multiply(t)
                        .add(1)
                        .abs();
            }
            return magnitude;
        }
    }
}

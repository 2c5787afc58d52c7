package org.armagraph.filter;

import static org.armagraph.linalg.Panels.LANES;

import java.util.Arrays;
import java.util.Locale;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.complex.Complex;
import org.armagraph.BadInputException;
import org.armagraph.design.ArmaFilter;
import org.armagraph.design.FrequencyDomain;
import org.armagraph.design.IdealBand;
import org.armagraph.design.Response;
import org.armagraph.graph.Shift;
import org.armagraph.graph.Spectrum;
import org.armagraph.linalg.MinimumDegree;
import org.armagraph.linalg.ReverseCuthillMcKee;
import org.armagraph.linalg.SparseMatrix;
import org.jspecify.annotations.Nullable;

/** Makes the {@link Plan} for a filter on a graph: checks the poles, chooses the solver, and does its set-up. */
public final class Planner {
    public static final double TOLERANCE = 1e-6;
    public static final int MAX_ITERATIONS = 10_000;

    /**
     * The default ripple: the error in a response that has jumps or corners. Each further digit costs far more than for
     * a smooth one.
     */
    public static final double RIPPLE = 5e-5;

    /**
     * How closely the preconditioner follows 1 / a. Its fractions are exact unless a pole is remote, so this rarely
     * matters.
     */
    private static final double PRECONDITIONER_TOLERANCE = 1e-4;

    /** The share of the heap that factors may take, as they are held once here and again for the broadcast. */
    private static final double FACTOR_SHARE = 0.15;

    /** The bytes for each entry of fill: an int and a double in each of the two triangles. Complex factors take 40. */
    private static final double FACTOR_BYTES = 24;

    /** An eigendecomposition of this size takes a few seconds without a native BLAS; a directed one, of half. */
    private static final int QUICK_SPECTRUM = 1200;

    private final Shift shift;
    private final Solver solver;
    private final double tolerance;
    private final int maxIterations;
    private final double snapshots;
    private final FrequencyDomain domain;
    /** max ‖Uᵏ‖ over the first powers of the scaled shift, by which errors grow. It is 1 for a symmetric shift. */
    private final double growth;

    private final Costs costs;

    /** The {@link Shift#balance} of the shift that was asked for, and the most by which undoing it amplifies an error. */
    private final double[] balance;

    private final double balanceGrowth;

    /** A planner for about this many snapshots, over which the set-up must pay off. */
    public Planner(Shift shift, Solver solver, double tolerance, int maxIterations, long snapshots) {
        this.shift = shift.balanced();
        balance = shift.balance();
        balanceGrowth = 1 / Arrays.stream(balance).min().orElse(1);
        this.solver = solver;
        this.tolerance = checkTolerance(tolerance);
        this.maxIterations = checkIterations(maxIterations);
        this.snapshots = Math.max(LANES, (double) snapshots);
        domain = FrequencyDomain.of(shift);
        growth = growth(PowerNormBound.FIRST);
        if (!(growth <= worstGrowth())) {
            throw unstablePowers();
        }
        costs = new Costs(this.shift.matrix());
    }

    public static double checkTolerance(double tolerance) {
        if (!(tolerance > 0 && tolerance < 1)) {
            throw new BadInputException(
                    "the tolerance is " + tolerance + ". Set --tolerance between 0 and 1, as in 1e-6.");
        }
        return tolerance;
    }

    public static int checkIterations(int maxIterations) {
        if (maxIterations < 1) {
            throw new BadInputException(
                    "the limit on iterations is " + maxIterations + ". Set --max-iterations to 1 or more.");
        }
        return maxIterations;
    }

    /** The most by which the shift's powers may amplify rounding errors. */
    private double worstGrowth() {
        return 10 * PoleCheck.reachable(tolerance) / Accuracy.ROUNDING;
    }

    /** The most by which powers of the shift, up to the given one, amplify an error. */
    private double growth(double highestPower) {
        return balance.length > 0
                ? Math.min(balanceGrowth, worstGrowth())
                : PowerNormBound.growth(shift, highestPower, worstGrowth());
    }

    private BadInputException unstablePowers() {
        return new BadInputException("powers of this graph's " + shift.kind()
                + " shift amplify errors past the tolerance, as its cycles are weak. Use another --shift.");
    }

    /** The problem with its tolerance divided by the growth of every power that it needs. Null if that is too much. */
    private @Nullable FilterProblem allowingForGrowth(FilterProblem first) {
        for (FilterProblem problem = first; ; ) {
            double reached = growth(problem.highestPower());
            if (!(reached <= worstGrowth())) {
                return null;
            }
            if (problem.accuracy.tolerance <= tolerance / reached) {
                return problem;
            }
            problem = problem.withTolerance(tolerance / reached / 2);
        }
    }

    /** The plan for a filter. */
    public Plan plan(ArmaFilter filter) {
        PoleCheck poles = new PoleCheck(shift, filter.poles(), tolerance);
        FilterProblem problem = FilterProblem.of(filter, poles.clearance(), domain, tolerance / growth);
        Plan plan = solver == Solver.CG ? conjugateGradients(filter, problem) : byExpansion(problem, poles);
        plan = plan != null ? plan : spectral(filter::at, Integer.MAX_VALUE);
        if (plan == null) {
            throw new BadInputException("rounding keeps this " + filter + " filter from a tolerance of " + tolerance
                    + " on " + domain + ". "
                    + (solver == Solver.AUTO ? "Raise --tolerance, or design it with --grid." : "Use --solver auto."));
        }
        return plan.withBalance(balance, filter.at(shift.kind().zeroFrequency()));
    }

    /**
     * The plan of the {@code cg} solver. A definite denominator of order 2 or more is preconditioned by sparse factors.
     * If those do not fit or pay, or a(S) is too ill-conditioned to be applied as one polynomial, the filter's partial
     * fractions are solved in one Krylov space instead, which is conjugate gradients on each.
     */
    private @Nullable Plan conjugateGradients(ArmaFilter filter, FilterProblem first) {
        FilterProblem problem = allowingForGrowth(first);
        if (problem == null) {
            throw unstablePowers();
        }
        PartialFractions fractions = problem.fractions();
        boolean definite = !domain.isDisc() && Arrays.stream(problem.poles).allMatch(pole -> domain.distance(pole) > 0);
        if (filter.p() < 2
                || !definite
                || fractions == null
                || fractions.terms().isEmpty()) {
            return unsplit(filter, problem, ReverseCuthillMcKee.order(shift.matrix()), null);
        }
        ArmaFilter reciprocal = ArmaFilter.of(filter.basis(), filter.a(), new double[] {1});
        PartialFractions sections = FilterProblem.of(reciprocal, 0, domain, PRECONDITIONER_TOLERANCE)
                .fractions();
        MinimumDegree.Elimination elimination =
                sections == null || sections.terms().isEmpty()
                        ? null
                        : eliminate(sections, snapshots * costs.lanczos(problem.highestPower()));
        if (sections != null && elimination != null) {
            DirectFilter inverse = DirectFilter.of(
                    shift.matrix().select(elimination.order()), domain, sections, (int) elimination.fill(), (int)
                            maxFill(sections));
            Plan plan = inverse == null ? null : unsplit(filter, problem, elimination.order(), inverse);
            if (plan != null) {
                return plan;
            }
        }
        int[] order = ReverseCuthillMcKee.order(shift.matrix());
        return new Plan(
                solver,
                new KrylovFilter(scaledShift(order), domain, fractions, problem.accuracy, maxIterations),
                order);
    }

    /** Algorithm 1 on the whole denominator. Null if rounding the two polynomials would by itself pass the tolerance. */
    private @Nullable Plan unsplit(
            ArmaFilter filter, FilterProblem problem, int[] order, @Nullable PreparedFilter inverse) {
        PolynomialExpansion a =
                PolynomialExpansion.polynomial(domain, z -> filter.basis().evaluate(filter.a(), z), filter.p());
        PolynomialExpansion b =
                PolynomialExpansion.polynomial(domain, z -> filter.basis().evaluate(filter.b(), z), filter.q());
        RationalOperator quotient =
                new RationalOperator(scaledShift(order), domain, b, a, problem.poles, maxIterations);
        return growth * quotient.rounding(problem.gain) <= Math.max(tolerance, Accuracy.ROUNDING) * problem.gain
                ? new Plan(solver, new CgFilter(quotient, problem.accuracy, inverse), order)
                : null;
    }

    /**
     * The plan that applies a response itself, with no design error: as the filter that it is, as a series if it is
     * analytic, or through the spectrum of a small graph. Null if it takes a designed filter.
     */
    public @Nullable Plan plan(Response response) {
        ArmaFilter exact = response.exact(shift.kind()).orElse(null);
        if (exact != null) {
            return plan(exact);
        }
        UnaryOperator<Complex> g = z -> response.at(shift.kind(), z);
        if (!Double.isFinite(g.apply(new Complex(domain.lower())).abs()
                + g.apply(new Complex(domain.upper())).abs())) {
            throw new BadInputException(
                    "the response " + response + " is not finite on " + domain + ". Give it a positive parameter.");
        }
        if (response.isAnalytic()) {
            Plan series = byExpansion(
                    FilterProblem.of(response, domain, tolerance / growth),
                    new PoleCheck(shift, new Complex[0], tolerance));
            if (series != null) {
                return series.withBalance(balance, response.at(0));
            }
        }
        Plan dense = spectral(g, quickSpectrum());
        return dense == null ? null : dense.withBalance(balance, response.at(0));
    }

    /** The plan for an ideal band on real eigenvalues, in whichever of its forms costs less. */
    public Plan plan(IdealBand band) {
        PoleCheck poles = new PoleCheck(shift, band.poles(), tolerance);
        Plan plan = byExpansion(FilterProblem.of(band, domain, tolerance / growth), poles);
        if (plan == null) {
            throw new BadInputException("rounding keeps this band from a tolerance of " + tolerance
                    + ". Raise --tolerance, or widen --transition.");
        }
        return plan.withBalance(
                balance, band.at(new Complex(shift.kind().zeroFrequency())).getReal());
    }

    private int quickSpectrum() {
        return QUICK_SPECTRUM / (shift.isSymmetric() ? 1 : 2);
    }

    /** The plan through the spectrum, if the solver allows it and there is one. {@code auto} has a limit on the nodes. */
    private @Nullable Plan spectral(UnaryOperator<Complex> g, int limit) {
        if (solver == Solver.DENSE) {
            requireSmall();
        } else if (solver != Solver.AUTO || shift.size() > limit) {
            return null;
        }
        try {
            return new Plan(
                    Solver.DENSE,
                    DenseFilter.of(Spectrum.of(shift), g),
                    IntStream.range(0, shift.size()).toArray());
        } catch (BadInputException noEigenbasis) {
            return null;
        }
    }

    /** The plan by fractions or a series, or null if rounding keeps them from the tolerance. */
    private @Nullable Plan byExpansion(FilterProblem first, PoleCheck poles) {
        if (solver == Solver.DENSE) {
            requireSmall();
        }
        FilterProblem problem = allowingForGrowth(first);
        PartialFractions fractions = (problem == null ? first : problem).fractions();
        if (fractions == null) {
            return null;
        }
        return problem == null ? withoutPowers(fractions, poles) : cheapest(problem, fractions, poles);
    }

    /**
     * The plan for a shift whose high powers amplify errors too much. Only sparse factors can do without those powers.
     */
    private Plan withoutPowers(PartialFractions fractions, PoleCheck poles) {
        boolean allowed = solver != Solver.CHEBYSHEV
                && solver != Solver.KRYLOV
                && !fractions.terms().isEmpty()
                && fractions.remainder().order() <= PowerNormBound.FIRST;
        MinimumDegree.Elimination elimination = allowed ? eliminate(fractions, Double.POSITIVE_INFINITY) : null;
        Plan plan = elimination == null ? null : direct(fractions, elimination, poles);
        if (plan == null) {
            throw unstablePowers();
        }
        return solver == Solver.DENSE ? plan.dense() : plan;
    }

    /**
     * Weighs sparse factors against a series, falls back on iteration, and turns the winner into a dense matrix if that
     * pays.
     */
    private Plan cheapest(FilterProblem problem, PartialFractions fractions, PoleCheck poles) {
        boolean mayChoose = solver == Solver.AUTO || solver == Solver.DENSE;
        boolean polynomial = fractions.terms().isEmpty();
        PolynomialExpansion series = mayChoose || solver == Solver.CHEBYSHEV || polynomial ? problem.series() : null;
        double perSnapshot = series == null ? Double.POSITIVE_INFINITY : costs.series(problem.usualOrder(series));
        boolean small = mayChoose && shift.size() <= DenseFilter.MAX_NODES;
        Plan plan = null;
        if (!polynomial && (mayChoose || solver == Solver.DIRECT)) {
            MinimumDegree.Elimination elimination = eliminate(fractions, totalCost(perSnapshot, small));
            if (elimination != null) {
                double substitution = costs.substitution(fractions, elimination.fill());
                double setUp = costs.factoring(fractions, elimination.fill(), elimination.work());
                if (setUp + totalCost(substitution, small) < totalCost(perSnapshot, small)) {
                    plan = direct(fractions, elimination, poles);
                    perSnapshot = plan == null ? perSnapshot : substitution;
                }
            }
            if (plan == null && !mayChoose) {
                throw new BadInputException("the sparse factors of this graph are too large for the heap, or too"
                        + " inexact for the tolerance. Use --solver auto, or give the driver more memory.");
            }
        }
        if (plan == null && series == null && solver == Solver.CHEBYSHEV) {
            throw new BadInputException("a pole of the filter is on or too near " + domain
                    + ", so no series follows its response. Use --solver auto.");
        }
        // Iterating beside a pole is slow and may fail, so a small graph's spectrum comes first.
        Plan exact = plan == null && series == null ? spectral(problem.function, quickSpectrum()) : null;
        if (exact != null) {
            return exact;
        }
        boolean dense = solver == Solver.DENSE || totalCost(perSnapshot, small) < snapshots * perSnapshot;
        if (plan == null) {
            // Errors in the columns of a matrix add up, so they get the whole series.
            Accuracy enough = dense ? null : problem.accuracy;
            int[] order = ReverseCuthillMcKee.order(shift.matrix());
            plan = series != null
                    ? new Plan(Solver.CHEBYSHEV, new ChebyshevFilter(scaledShift(order), series, enough), order)
                    : new Plan(
                            Solver.KRYLOV,
                            new KrylovFilter(scaledShift(order), domain, fractions, problem.accuracy, maxIterations),
                            order);
        }
        return dense ? plan.dense() : plan;
    }

    /**
     * The cost of all snapshots: one by one, or on a small graph by first filtering the columns of I, if that is
     * cheaper.
     */
    private double totalCost(double perSnapshot, boolean small) {
        double dense = shift.size() * perSnapshot + snapshots * costs.dense();
        return small ? Math.min(snapshots * perSnapshot, dense) : snapshots * perSnapshot;
    }

    /** The most entries that each triangle may have, for all factorisations to fit their share of the heap. */
    private static double maxFill(PartialFractions fractions) {
        double bytes = fractions.terms().stream()
                .mapToDouble(term -> FACTOR_BYTES * (term.isReal() ? 1 : 5 / 3.0))
                .sum();
        return Math.min(
                Integer.MAX_VALUE / 2.0,
                FACTOR_SHARE * (double) Runtime.getRuntime().maxMemory() / bytes);
    }

    /** An elimination order, unless finding it or factoring in it would cost more than the rival. */
    private MinimumDegree.@Nullable Elimination eliminate(PartialFractions fractions, double rivalCost) {
        double least = shift.matrix().nonzeros() / 2.0;
        double left = rivalCost - costs.ordering() - costs.factoring(fractions, least, 0);
        return left <= 0 ? null : MinimumDegree.of(shift.matrix(), maxFill(fractions), Costs.work(fractions, left));
    }

    /**
     * The plan by sparse factors, or null if they are too large, or if backward error × condition number passes the
     * tolerance.
     */
    private @Nullable Plan direct(PartialFractions fractions, MinimumDegree.Elimination elimination, PoleCheck poles) {
        double condition = poles.condition(elimination, (int) maxFill(fractions));
        SparseMatrix ordered = shift.matrix().select(elimination.order());
        DirectFilter method =
                DirectFilter.of(ordered, domain, fractions, (int) elimination.fill(), (int) maxFill(fractions));
        return method != null && method.residual() * condition <= PoleCheck.reachable(tolerance)
                ? new Plan(Solver.DIRECT, method, elimination.order())
                : null;
    }

    /** The scaled shift U, with its nodes in some order. */
    private SparseMatrix scaledShift(int[] order) {
        return PolynomialExpansion.scaledShift(shift.matrix().select(order), domain);
    }

    private void requireSmall() {
        if (shift.size() > DenseFilter.MAX_NODES) {
            throw new BadInputException(String.format(
                    Locale.ROOT,
                    "the dense solver takes up to %,d nodes, and this graph has %,d. Use --solver auto.",
                    DenseFilter.MAX_NODES,
                    shift.size()));
        }
    }
}

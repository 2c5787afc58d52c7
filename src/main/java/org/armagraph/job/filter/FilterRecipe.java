package org.armagraph.job.filter;

import java.util.Locale;
import java.util.function.Consumer;
import org.armagraph.BadInputException;
import org.armagraph.design.ArmaFilter;
import org.armagraph.design.Design;
import org.armagraph.design.FilterBank;
import org.armagraph.design.Frequencies;
import org.armagraph.design.FrequencyDomain;
import org.armagraph.design.IdealBand;
import org.armagraph.design.Response;
import org.armagraph.filter.BankPlan;
import org.armagraph.filter.Plan;
import org.armagraph.filter.Planner;
import org.armagraph.filter.SnapshotOperator;
import org.armagraph.filter.Solver;
import org.armagraph.graph.Graph;
import org.armagraph.graph.Shift;
import org.jspecify.annotations.Nullable;

/** What a user asked to have applied, before there is a graph. */
public sealed interface FilterRecipe {
    /** How exactly, and by which solver. A null tolerance stands for the defaults. */
    record Demands(Solver solver, @Nullable Double tolerance, int maxIterations, long snapshots) {
        public double relative() {
            return tolerance == null ? Planner.TOLERANCE : tolerance;
        }

        double ripple() {
            return tolerance == null ? Planner.RIPPLE : Math.max(tolerance, 1e-11);
        }

        Planner planner(Shift shift) {
            return new Planner(shift, solver, relative(), maxIterations, snapshots);
        }
    }

    SnapshotOperator plan(Shift shift, Demands demands, Consumer<String> notes);

    /** The shift to use unless one is named. */
    default Shift.Kind shiftOn(Graph graph) {
        return Shift.Kind.usualFor(graph);
    }

    /** A filter that was designed beforehand. */
    record Designed(ArmaFilter filter) implements FilterRecipe {
        @Override
        public SnapshotOperator plan(Shift shift, Demands demands, Consumer<String> notes) {
            filter.mismatch(shift).ifPresent(notes);
            return demands.planner(shift).plan(filter);
        }

        @Override
        public Shift.Kind shiftOn(Graph graph) {
            return filter.shiftOn(graph);
        }
    }

    /** A response: itself where that can be done, a band outside its transition, and else a filter designed for it. */
    record Desired(Response response) implements FilterRecipe {
        private static final int DEFAULT_ORDER = 16;
        private static final int DEFAULT_GRID = 200;
        private static final double WORST_DESIGN = 0.3;

        @Override
        public SnapshotOperator plan(Shift shift, Demands demands, Consumer<String> notes) {
            double highest = shift.upper() - shift.lower();
            if (response.isFlatUpTo(highest)) {
                notes.accept(String.format(
                        Locale.ROOT,
                        "warning: %s passes %s, as the frequencies of this graph's %s shift lie from 0 to %.3g. Choose a cut-off between them.",
                        response,
                        response.at(highest / 2) > 0.5 ? "everything" : "nothing",
                        shift.kind(),
                        highest));
            }
            Planner planner = demands.planner(shift);
            Plan exact = planner.plan(response);
            if (exact != null) {
                return exact;
            }
            if (response.isBand() && !FrequencyDomain.of(shift).isDisc()) {
                IdealBand band = new IdealBand(response, FrequencyDomain.of(shift), demands.ripple());
                Plan plan = planner.plan(band);
                notes.accept(response + " is approximated by "
                        + (plan.isSeries() ? "an FIR filter" : "an ARMA filter of order " + band.poles().length) + ", "
                        + band + ". --transition and --tolerance change that.");
                return plan;
            }
            Design.Result design = Design.of(response)
                    .on(Frequencies.grid(shift, DEFAULT_GRID))
                    .order(DEFAULT_ORDER);
            if (!(design.rnmseBetween() <= WORST_DESIGN)) {
                throw new BadInputException(String.format(
                        Locale.ROOT,
                        "no filter of order %d follows %s on this graph: the RNMSE would be %.2g. Use a smooth response such as heat, or pass a --filter of your own design.",
                        DEFAULT_ORDER,
                        response,
                        design.rnmseBetween()));
            }
            notes.accept(String.format(
                    Locale.ROOT,
                    "%s is approximated by an %s filter, with an RNMSE of %.2g. For another, use the design command.",
                    response,
                    design.filter(),
                    design.rnmseBetween()));
            return planner.plan(design.filter());
        }
    }

    /** A bank, which splits each signal into its bands or, for synthesis, joins them. */
    record Bank(FilterBank bank, boolean synthesis) implements FilterRecipe {
        @Override
        public SnapshotOperator plan(Shift shift, Demands demands, Consumer<String> notes) {
            if (demands.solver != Solver.AUTO && demands.solver != Solver.CHEBYSHEV) {
                throw new BadInputException("the bands of a bank share one Chebyshev series. Drop --solver.");
            }
            return new BankPlan(shift, bank, synthesis, demands.relative(), demands.ripple());
        }
    }
}

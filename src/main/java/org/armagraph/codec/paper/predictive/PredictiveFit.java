package org.armagraph.codec.paper.predictive;

import static org.armagraph.linalg.Panels.LANES;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.armagraph.BadInputException;
import org.armagraph.Messages;
import org.armagraph.codec.Codec;
import org.armagraph.codec.Fit;
import org.armagraph.codec.Fitted;
import org.armagraph.codec.block.Block;
import org.armagraph.codec.paper.BoundEnforcer;
import org.armagraph.codec.paper.Orders;
import org.armagraph.codec.paper.ScaledSignal;
import org.armagraph.graph.Shift;
import org.jspecify.annotations.Nullable;

/**
 * Designs the predictor that all snapshots share, from Gram matrices that are summed over blocks. {@link NoiseSearch} takes
 * one round. {@link ResidualSearch} takes one for each iteration, and a last one to choose between the splits of P + Q.
 */
public final class PredictiveFit implements Fit {
    private static final int DEFAULT_ORDER = 3;
    private static final int DEFAULT_BITS = 7;

    /** Which snapshots a predictor serves. */
    public enum Scope {
        SHARED,
        PER_SNAPSHOT
    }

    /** What a predictor minimises. */
    public enum Objective {
        /** The expected error after synthesis, which limits the gain of the quantiser's noise. */
        ERROR,
        /** The residual alone, as in the paper. */
        RESIDUAL
    }

    private final PredictiveCodec unshared;
    private final List<ResidualSearch> searches;
    private final int round;

    private PredictiveFit(PredictiveCodec unshared, List<ResidualSearch> searches, int round) {
        this.unshared = unshared;
        this.searches = searches;
        this.round = round;
    }

    /**
     * The first round.
     *
     * @param orders null for the best split of 3
     * @param bits the width of a residual, or null for 7
     */
    public static Fit start(
            Shift shift,
            @Nullable Orders orders,
            @Nullable Integer bits,
            Scope scope,
            Objective objective,
            BoundEnforcer enforcer) {
        Orders asked = orders != null ? orders : Orders.summingTo(DEFAULT_ORDER);
        int total = asked.total();
        if (total > PredictiveCodec.HIGHEST_ORDER || asked.lowestP() == total) {
            throw new BadInputException("a predictor needs Q of 1 or more, as b0 is 0, and P + Q of at most "
                    + PredictiveCodec.HIGHEST_ORDER + ", but P + Q is " + total + " with Q = "
                    + (total - asked.lowestP()) + ". Try --order 3.");
        }
        int width = bits != null ? bits : DEFAULT_BITS;
        if (width < 2 || width > PredictiveCodec.MOST_BITS) {
            throw new BadInputException("a residual cannot have " + Messages.count(width, "bit")
                    + ". Set --bits from 2 to " + PredictiveCodec.MOST_BITS + ".");
        }
        Orders splits = new Orders(total, asked.lowestP(), Math.min(asked.highestP(), total - 1));
        PredictiveCodec unshared = new PredictiveCodec(StoredShift.of(shift), splits, width, objective, null, enforcer);
        List<ResidualSearch> searches = splits.denominatorOrders()
                .mapToObj(p -> ResidualSearch.start(p, total - p))
                .toList();
        return scope == Scope.PER_SNAPSHOT ? new Fitted(unshared) : new PredictiveFit(unshared, searches, 1);
    }

    @Override
    public @Nullable Codec codec() {
        return null;
    }

    @Override
    public double[] measure(Block block) {
        List<ScaledSignal> sample = ScaledSignal.sample(block);
        if (round > ResidualSearch.ROUNDS) {
            // The last round decodes with each split's predictor, and the true error decides between them.
            return searches.stream()
                    .mapToDouble(search -> new PredictiveEncoder(unshared.sharing(search.best()))
                            .code(sample).stream()
                                    .mapToDouble(PredictiveEncoder.Coded::error)
                                    .sum())
                    .toArray();
        }
        List<double[]> signals = sample.stream().map(ScaledSignal::normalized).toList();
        StoredShift shift = unshared.shift();
        if (unshared.objective() == Objective.ERROR) {
            double[] sum = new double[NoiseSearch.STATISTICS];
            signals.forEach(signal -> Fit.add(sum, NoiseSearch.measure(shift, signal)));
            return sum;
        }
        RationalFilter filter = new RationalFilter(shift, unshared.bits());
        return searches.stream()
                .flatMapToDouble(search -> {
                    double[] sum = new double[search.statistics()];
                    for (int from = 0; from < signals.size(); from += LANES) {
                        List<double[]> panel = signals.subList(from, Math.min(from + LANES, signals.size()));
                        ResidualSearch.measure(shift, filter, Collections.nCopies(panel.size(), search), panel)
                                .forEach(gram -> Fit.add(sum, gram));
                    }
                    return Arrays.stream(sum);
                })
                .toArray();
    }

    @Override
    public Fit next(double[] sum) {
        if (unshared.objective() == Objective.ERROR) {
            return new Fitted(unshared.sharing(new NoiseSearch(unshared.shift()).best(unshared.orders(), sum)));
        }
        if (round > ResidualSearch.ROUNDS) {
            int best = IntStream.range(0, sum.length)
                    .boxed()
                    .min(Comparator.comparingDouble(i -> sum[i]))
                    .orElseThrow();
            return new Fitted(unshared.sharing(searches.get(best).best()));
        }
        List<ResidualSearch> next = new ArrayList<>();
        int at = 0;
        for (ResidualSearch search : searches) {
            next.add(search.next(Arrays.copyOfRange(sum, at, at + search.statistics())));
            at += search.statistics();
        }
        return new PredictiveFit(unshared, next, round + 1);
    }
}

package org.armagraph.filter.interpolate;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.armagraph.linalg.ReverseCuthillMcKee;

/**
 * Chooses one of several {@link JointPrior}s, and its weights ε and γ, by cross-validation: a pattern search over their
 * logarithms for the least RMSE at readings that a {@link HoldOutMask} has hidden.
 */
public final class JointPriorSearch {
    private static final int MAX_NODES = 400;
    private static final int MAX_CELLS = 100_000;

    /** A small sample is masked in several ways, until this many readings have been through a mask. */
    private static final int ENOUGH = 100_000;

    private static final int MAX_TRIALS = 6;

    /** The search moves each weight by this factor, at most {@link #MAX_STRIDES} times in either direction. */
    private static final double STRIDE = 2;

    private static final int MAX_STRIDES = 8;

    /**
     * The overlap must be this many times a prior's {@link JointPrior#reach}, so that the seam between windows does not
     * show.
     */
    private static final double REACHES = 5;

    /** The outcome: which candidate, and its weights. */
    public static final class Choice implements Serializable {
        private final int candidate;
        private final double epsilon;
        private final double gamma;

        private Choice(int candidate, JointPrior prior) {
            this.candidate = candidate;
            this.epsilon = prior.epsilon();
            this.gamma = prior.gamma();
        }

        public JointPrior from(JointPrior[] candidates) {
            return candidates[candidate].withWeights(epsilon, gamma);
        }
    }

    private record Masking(SignalWindow whole, SignalWindow masked) {}

    /** A candidate, and the number of strides from its own ε and γ. */
    private record Point(int candidate, int epsilon, int gamma) {}

    private final JointPrior[] candidates;
    private final int overlap;
    private final List<Masking> trials = new ArrayList<>();
    private final Map<Point, Double> errors = new HashMap<>();

    private JointPriorSearch(JointPrior[] candidates, int overlap) {
        this.candidates = candidates;
        this.overlap = overlap;
    }

    /** The nodes to try on: all, or a patch of a large graph around a node that has readings. */
    public static int[] patch(JointPrior prior, Moments moments) {
        int size = prior.laplacian().size();
        int seed = 0;
        for (int node = 1; node < size; node++) {
            seed = moments.count(node) > moments.count(seed) ? node : seed;
        }
        return ReverseCuthillMcKee.around(prior.laplacian(), seed, Math.min(size, MAX_NODES));
    }

    /** A small part of a block, on the nodes of the patch and around their middle gap. */
    public static SignalWindow sample(SignalWindow block, int[] patch) {
        SignalWindow narrow = block.slice(patch, 0, block.steps());
        int steps = Math.min(block.steps(), MAX_CELLS / patch.length);
        int[] runs = narrow.gapRuns();
        int middle = runs.length == 0 ? 0 : runs[runs.length / 4 * 2] % block.steps();
        int from = Math.max(0, Math.min(block.steps() - steps, middle - steps / 2));
        return narrow.slice(from, from + steps);
    }

    /**
     * Searches among candidates on the nodes of the {@link #patch}, and weights that suit an overlap of this many
     * steps.
     */
    public static Choice choose(JointPrior[] candidates, List<SignalWindow> samples, int overlap) {
        JointPriorSearch search = new JointPriorSearch(candidates, overlap);
        Random random = new Random(1);
        long readings =
                samples.stream().mapToLong(s -> s.values().length - s.gaps()).sum();
        for (int k = 0; k < MAX_TRIALS && k * readings < ENOUGH; k++) {
            samples.forEach(sample ->
                    search.trials.add(new Masking(sample, HoldOutMask.hide(sample, sample.gapRuns(), random))));
        }
        Point best = new Point(0, 0, 0);
        for (Point from = null; !best.equals(from); ) {
            from = best;
            List<Point> neighbors = new ArrayList<>();
            for (int candidate = 0; candidate < candidates.length; candidate++) {
                neighbors.add(new Point(candidate, from.epsilon, from.gamma));
            }
            for (int sign = -1; sign <= 1; sign += 2) {
                neighbors.add(new Point(from.candidate, from.epsilon + sign, from.gamma));
                neighbors.add(new Point(from.candidate, from.epsilon, from.gamma + sign));
                neighbors.add(new Point(from.candidate, from.epsilon + sign, from.gamma + sign));
            }
            for (Point next : neighbors) {
                boolean allowed = Math.max(Math.abs(next.epsilon), Math.abs(next.gamma)) <= MAX_STRIDES;
                best = allowed && search.error(next) < 0.9995 * search.error(best) ? next : best;
            }
        }
        return new Choice(best.candidate, search.prior(best));
    }

    /** The prior at a point, with γ raised if its reach would be too long for the overlap. */
    private JointPrior prior(Point point) {
        JointPrior base = candidates[point.candidate];
        JointPrior moved = base.withWeights(
                base.epsilon() * Math.pow(STRIDE, point.epsilon), base.gamma() * Math.pow(STRIDE, point.gamma));
        double excess = REACHES * moved.reach() / overlap;
        return excess > 1 ? moved.withWeights(moved.epsilon(), moved.gamma() * excess * excess) : moved;
    }

    private double error(Point point) {
        return errors.computeIfAbsent(point, unused -> {
            JointPrior prior = prior(point);
            double unit = prior.largestScale();
            double squares = 0;
            long count = 0;
            for (Masking trial : trials) {
                SignalWindow filled = trial.masked.copy();
                prior.fillRoughly(filled);
                for (int cell = 0; cell < filled.values().length; cell++) {
                    double truth = trial.whole.values()[cell];
                    if (Double.isNaN(trial.masked.values()[cell]) && !Double.isNaN(truth)) {
                        squares += Math.pow((filled.values()[cell] - truth) / unit, 2);
                        count++;
                    }
                }
            }
            return unit * Math.sqrt(squares / count);
        });
    }
}

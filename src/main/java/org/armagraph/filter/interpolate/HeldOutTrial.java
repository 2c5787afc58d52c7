package org.armagraph.filter.interpolate;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.armagraph.graph.Graph;

/**
 * Cross-validation of gap filling. Readings of a sample are hidden by a {@link HoldOutMask} and filled again under one or
 * more priors. The trial keeps their errors, and the features of the real gaps that those errors are to stand for.
 */
public final class HeldOutTrial implements Serializable {
    /** A small sample is masked in several ways, until this many cells have been through a mask. */
    private static final int TRIED_CELLS = 100_000;

    private static final int MAX_MASKS = 5;

    /** Of many gaps, a random choice of about this many is kept. */
    private static final int KEPT = 30_000;

    final List<Gap> hidden = new ArrayList<>();
    final List<Gap> real = new ArrayList<>();

    /** A missing cell. It is no record, as Kryo cannot write those. */
    static final class Gap implements Serializable {
        /** As {@link GapFeatures} gives them. */
        final double[] features;

        /** The {@link Moments#roughness} of its node. */
        final double roughness;

        /** For a hidden reading, |error| / roughness under each prior. */
        final double[] errors;

        Gap(double[] features, double roughness, double... errors) {
            this.features = features.clone();
            this.roughness = roughness;
            this.errors = errors;
        }
    }

    /** The priors that are compared. */
    public interface Priors {
        /** One copy of a masked sample for each prior, filled as far as that prior can. */
        List<SignalWindow> fill(SignalWindow masked);
    }

    /**
     * Runs a trial on one sample.
     *
     * @param truth the sample, less any readings that are no fair test
     * @param nodes the first this many nodes are scored, and the others only inform them
     * @param graph undirected, on the sample's nodes
     * @param longestRun longer runs of gaps will not be filled, so they are neither copied nor counted
     */
    public static HeldOutTrial run(
            SignalWindow sample,
            SignalWindow truth,
            int nodes,
            Graph graph,
            double[] roughness,
            double longestRun,
            Priors priors) {
        int[] all = sample.gapRuns();
        int[] runs = IntStream.range(0, all.length)
                .filter(k -> all[k | 1] - all[k & ~1] <= longestRun)
                .map(k -> all[k])
                .toArray();
        BitSet fillable = new BitSet();
        for (int run = 0; run < runs.length; run += 2) {
            fillable.set(runs[run], runs[run + 1]);
        }
        HeldOutTrial trial = new HeldOutTrial();
        Random random = new Random(1);
        BitSet filled = new BitSet();
        for (int k = 0; k < MAX_MASKS && k * (long) sample.values().length < TRIED_CELLS; k++) {
            SignalWindow masked = HoldOutMask.hide(sample, runs, random);
            List<SignalWindow> fillings = priors.fill(masked);
            trial.addErrors(truth, masked, new GapFeatures(masked, graph, roughness), nodes, roughness, fillings);
            fillable.stream()
                    .filter(cell -> !Double.isNaN(fillings.get(0).values()[cell]))
                    .forEach(filled::set);
        }
        double share = KEPT / (double) filled.cardinality();
        new GapFeatures(sample, graph, roughness).forEach(nodes, (cell, features) -> {
            if (filled.get(cell) && random.nextDouble() < share) {
                trial.real.add(new Gap(features, roughness[cell / sample.steps()]));
            }
        });
        return trial;
    }

    /** Keeps the errors at the hidden readings that all priors filled. */
    private void addErrors(
            SignalWindow truth,
            SignalWindow masked,
            GapFeatures gaps,
            int nodes,
            double[] roughness,
            List<SignalWindow> fillings) {
        Random random = new Random(1);
        double share = KEPT / (double) Math.max(1, masked.gaps() - truth.gaps());
        gaps.forEach(nodes, (cell, features) -> {
            if (!Double.isNaN(truth.values()[cell]) && random.nextDouble() < share) {
                double unit = roughness[cell / truth.steps()];
                double[] errors = fillings.stream()
                        .mapToDouble(filled -> Math.abs(filled.values()[cell] / unit - truth.values()[cell] / unit))
                        .toArray();
                if (Arrays.stream(errors).allMatch(Double::isFinite)) {
                    hidden.add(new Gap(features, unit, errors));
                }
            }
        });
    }

    public HeldOutTrial merge(HeldOutTrial other) {
        hidden.addAll(other.hidden);
        real.addAll(other.real);
        return this;
    }

    /** The number of hidden readings. */
    public int size() {
        return hidden.size();
    }

    /** The mean absolute error of a prior, in the readings' unit. */
    public double meanError(int prior) {
        return hidden.stream()
                .mapToDouble(gap -> gap.errors[prior] / hidden.size() * gap.roughness)
                .sum();
    }
}

package org.armagraph.filter.detect;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.armagraph.filter.interpolate.SignalWindow;
import org.armagraph.filter.learned.TilePrior;

/** Finds the faults of one tile's nodes, with limits that it has learned from a sample of their series. */
public final class TileDetector implements Serializable {
    private final TilePrior prior;
    private final Consensus consensus;
    private final StuckSensors stuck;
    private final LevelFaults[] levels;
    private final Spikes spikes;

    /** Receives the stretches of one node that may be faulty. */
    interface Stretches {
        void offer(int from, int to, Fault kind, double score);
    }

    /** From a sample of the nodes that the prior models. */
    public TileDetector(TilePrior prior, SignalWindow sample) {
        this.prior = prior;
        double[][] z = prior.units.forward(sample);
        consensus = new Consensus(prior, z);
        double[][] predicted = new double[z.length][];
        Arrays.setAll(predicted, node -> consensus.on(z, node));
        stuck = new StuckSensors(sample, predicted);
        // One running median spans two cycles. The other catches a brief fault, which must be larger to stand out from
        // ordinary variation.
        levels = new LevelFaults[] {
            new LevelFaults(z, predicted, Math.max(24, Math.min(96, prior.period)), 1),
            new LevelFaults(z, predicted, 3, 2.5)
        };
        spikes = new Spikes(prior, z, sample.times());
    }

    /** The tile's own nodes that are watched. */
    public IntStream nodes() {
        return Arrays.stream(prior.tile.nodes, 0, prior.tile.core);
    }

    /** The suspects of the tile's own nodes in a window of the whole graph, from a score of {@code minScore} up. */
    public List<Suspect> find(SignalWindow window, double minScore) {
        int steps = window.steps();
        double[][] z = prior.standardize(window);
        Fault[] kinds = new Fault[z.length * steps];
        double[][] scores = new double[z.length][steps];
        double[][] predicted = new double[z.length][];
        BitSet inStretch = new BitSet();
        for (int place = 0; place < z.length; place++) {
            int node = place;
            Stretches found = (from, to, kind, score) -> {
                for (int t = from; t < to && score >= minScore; t++) {
                    if (!inStretch.get(node * steps + t) && !Double.isNaN(z[node][t])) {
                        inStretch.set(node * steps + t);
                        kinds[node * steps + t] = kind;
                        scores[node][t] = score;
                    }
                }
            };
            predicted[node] = consensus.on(z, node);
            stuck.find(node, window.series(prior.tile.nodes[node]), predicted[node], found);
            double[] moving = z[node].clone();
            Arrays.setAll(moving, t -> inStretch.get(node * steps + t) ? Double.NaN : moving[t]);
            for (LevelFaults test : levels) {
                test.find(node, moving, predicted[node], found);
            }
        }
        double[][] expected = spikes.find(TilePrior.without(z, inStretch), window.times(), minScore, scores);
        List<Suspect> suspects = new ArrayList<>();
        for (int node = 0; node < prior.tile.core; node++) {
            for (int t = 0; t < steps; t++) {
                if (scores[node][t] >= minScore) {
                    Fault kind = inStretch.get(node * steps + t) ? kinds[node * steps + t] : Fault.SPIKE;
                    // The autoregression was fitted with any lasting fault in the data, and has learned some of it.
                    // The consensus has not.
                    double value = kind == Fault.SPIKE || Double.isNaN(predicted[node][t])
                            ? expected[node][t]
                            : predicted[node][t];
                    suspects.add(new Suspect(
                            prior.tile.nodes[node], t, kind, prior.units.back(node, value), scores[node][t]));
                }
            }
        }
        return suspects;
    }
}

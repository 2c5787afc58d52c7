package org.armagraph.codec.joint.fit;

import java.io.Serializable;
import org.armagraph.codec.Effort;
import org.armagraph.codec.block.Block;
import org.armagraph.codec.joint.model.Feature;
import org.armagraph.codec.joint.model.PredictorStructure;
import org.armagraph.codec.joint.model.PredictorStructure.Term;

/**
 * What an {@link Effort} allows the fit.
 *
 * @param neighbors the most neighbours that a node's prediction reads
 * @param errorNeighbors how many of them the scale reads
 * @param thorough whether there are terms for the seasons and for the mean of the earlier nodes
 * @param refits the rounds of reweighted least squares
 * @param groups the most groups of nodes that share weights
 * @param hurried whether a large tile keeps the weights of its rough rounds, unless a sample of its nodes gains from more
 * @param vectors whether even a small block is worth vector kernels, as it is when cut from a large one
 */
record FitSettings(
        int neighbors, int errorNeighbors, boolean thorough, int refits, int groups, boolean hurried, boolean vectors)
        implements Serializable {
    private static final int LONG_SERIES = 1 << 11;

    static FitSettings of(Effort effort) {
        return switch (effort) {
            case FAST -> new FitSettings(4, 0, false, 1, 1, false, false);
            case DEFAULT -> new FitSettings(8, 5, true, 3, 8, false, false);
            case MAX -> new FitSettings(16, 16, true, 6, 16, false, false);
        };
    }

    /** The same with a third of the rounds. */
    FitSettings brief() {
        return new FitSettings(neighbors, errorNeighbors, thorough, (refits + 2) / 3, groups, true, vectors);
    }

    /** The settings of a trial on a part of a large block. */
    static FitSettings ofTrial() {
        FitSettings brief = of(Effort.DEFAULT).brief();
        return new FitSettings(
                brief.neighbors, brief.errorNeighbors, brief.thorough, brief.refits, brief.groups, brief.hurried, true);
    }

    GramKernels kernels(Block block) {
        return vectors ? GramKernels.fastest() : GramKernels.of(block);
    }

    /** The rounds on all nodes of a large tile. A short series gives few nodes weights of their own to refine. */
    int largeRefits(double steps) {
        return Math.min(refits, steps < LONG_SERIES ? 1 + refits / 6 : 2 + refits / 6);
    }

    /** The rounds on a few nodes that come before those. */
    int roughRounds() {
        return thorough ? 2 : 1;
    }

    /** Whether a term may get a weight. Each that has one costs time in coding. */
    boolean allows(Term term) {
        if (term.source() == PredictorStructure.MEAN) {
            return thorough;
        }
        return term.feature() != Feature.ERROR
                || term.source() < 0
                || term.source() < (term.lag() == 0 ? errorNeighbors : errorNeighbors / 4);
    }
}

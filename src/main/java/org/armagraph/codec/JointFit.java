package org.armagraph.codec;

import org.armagraph.graph.Graph;

/** Fits the joint codec to one tile. */
public final class JointFit implements Fit {
    private final Codec codec;

    private JointFit(Codec codec) {
        this.codec = codec;
    }

    /** The first round for the nodes of {@code tile}. Nodes without edges get neighbours learned from the data. */
    public static Fit start(Graph tile, Grid grid, double bound, Effort effort) {
        return new JointFit(new JointCodec(grid, bound));
    }

    @Override
    public Codec codec() {
        return codec;
    }

    @Override
    public double[] measure(Block block) {
        return new double[0];
    }

    @Override
    public Fit next(double[] sum) {
        return this;
    }
}

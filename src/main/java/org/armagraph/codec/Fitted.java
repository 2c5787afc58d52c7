package org.armagraph.codec;

/** The end of a fit. */
record Fitted(Codec codec) implements Fit {
    @Override
    public double[] measure(Block block) {
        return new double[0];
    }

    @Override
    public Fit next(double[] sum) {
        return this;
    }
}

package org.armagraph.codec.paper.spectral;

import java.util.Arrays;
import org.armagraph.BadInputException;
import org.armagraph.Messages;
import org.armagraph.codec.Codec;
import org.armagraph.codec.Fit;
import org.armagraph.codec.Fitted;
import org.armagraph.codec.block.Block;
import org.armagraph.codec.paper.BoundEnforcer;
import org.armagraph.codec.paper.Orders;
import org.armagraph.codec.paper.ScaledSignal;
import org.armagraph.design.FrequencyDomain;
import org.armagraph.graph.Shift;
import org.armagraph.graph.Spectrum;
import org.jspecify.annotations.Nullable;

/** Fits the spectral codec, in one round that measures the mean spectrum and its power. */
public final class SpectralFit implements Fit {
    private static final int DEFAULT_ORDER = 16;
    private static final int DEFAULT_BITS = 32;

    /** Where corrections follow, wider coefficients cost more than they save. */
    private static final int BITS_UNDER_CORRECTIONS = 8;

    private final Spectrum spectrum;
    private final FrequencyDomain domain;
    private final Orders orders;
    private final int bits;
    private final BoundEnforcer enforcer;

    /**
     * Computes the spectrum, and refuses a shift that has none.
     *
     * @param orders null for the best split of 16, or of half the nodes if that is less
     * @param bits the width of a stored coefficient, or null for 32, or 8 if there is a bound
     */
    public SpectralFit(Shift shift, @Nullable Orders orders, @Nullable Integer bits, BoundEnforcer enforcer) {
        this.orders = orders != null ? orders : Orders.summingTo(Math.min(DEFAULT_ORDER, shift.size() / 2));
        this.bits = bits != null ? bits : enforcer.bound() == null ? DEFAULT_BITS : BITS_UNDER_CORRECTIONS;
        this.enforcer = enforcer;
        int highest = Math.min(shift.size() - 1, SpectralCodec.HIGHEST_ORDER);
        if (this.orders.total() > highest) {
            throw new BadInputException("P + Q is " + this.orders.total() + ", but on a graph of "
                    + Messages.count(shift.size(), "node") + " it can be at most " + highest + ". Lower the order.");
        }
        if (this.bits < 2 || this.bits > Long.SIZE) {
            throw new BadInputException(
                    "a coefficient cannot have " + Messages.count(this.bits, "bit") + ". Set --bits from 2 to 64.");
        }
        spectrum = Spectrum.of(shift);
        domain = FrequencyDomain.of(shift);
    }

    @Override
    public @Nullable Codec codec() {
        return null;
    }

    @Override
    public double[] measure(Block block) {
        int n = block.nodes();
        double[] sums = new double[2 * n];
        for (ScaledSignal snapshot : ScaledSignal.sample(block)) {
            double[] transform = spectrum.transform(snapshot.normalized());
            for (int i = 0; i < n; i++) {
                sums[i] += transform[i];
                sums[n + i] += transform[i] * transform[i];
            }
        }
        return sums;
    }

    @Override
    public Fit next(double[] sum) {
        int n = sum.length / 2;
        SpectralBasis basis =
                SpectralBasis.of(spectrum, domain, Arrays.copyOf(sum, n), Arrays.copyOfRange(sum, n, 2 * n));
        return new Fitted(new SpectralCodec(basis, orders, bits, enforcer));
    }
}

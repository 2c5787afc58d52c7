package org.armagraph.codec.paper.predictive;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.armagraph.codec.Codec;

/**
 * The paper's predictor x ≈ (b / a)(S) x, where a and b are polynomials in the shift S of degrees P and Q, with a₀ = 1 and
 * b₀ = 0. With c = a − b, the analysis filter c / a gives the residual, and the synthesis filter a / c gives x back.
 *
 * @param weights a₁ to a_P, then b₁ to b_Q
 */
record RationalPredictor(int p, double[] weights) implements Serializable {
    /** Predicts nothing, so that the signal itself is quantised. */
    static final RationalPredictor NONE = new RationalPredictor(0, new double[0]);

    /** The same with 16 significant bits in each weight, so that the lowest byte of its float32 is 0. */
    RationalPredictor rounded() {
        return new RationalPredictor(
                p,
                Arrays.stream(weights)
                        .map(weight -> Math.abs(weight) < 1e30
                                ? Float.intBitsToFloat((Float.floatToIntBits((float) weight) + 0x80) & ~0xFF)
                                : 0)
                        .toArray());
    }

    double[] a() {
        double[] a = new double[p + 1];
        Arrays.setAll(a, k -> k == 0 ? 1 : weights[k - 1]);
        return a;
    }

    double[] c() {
        int q = weights.length - p;
        double[] c = Arrays.copyOf(a(), Math.max(p, q) + 1);
        for (int k = 1; k <= q; k++) {
            c[k] -= weights[p + k - 1];
        }
        return c;
    }

    /** The coefficients in powers of the shift itself, which is 2^{@code exponent} times the stored one. */
    List<Codec.Coefficient> coefficients(int step, int exponent) {
        List<Codec.Coefficient> rows = new ArrayList<>();
        for (int k = 0; k <= p; k++) {
            rows.add(new Codec.Coefficient(
                    step, -1, -1, "a", k, k == 0 ? 1 : Math.scalb(weights[k - 1], -k * exponent)));
        }
        for (int k = 0; k <= weights.length - p; k++) {
            rows.add(new Codec.Coefficient(
                    step, -1, -1, "b", k, k == 0 ? 0 : Math.scalb(weights[p + k - 1], -k * exponent)));
        }
        return rows;
    }
}

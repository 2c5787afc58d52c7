package org.armagraph.codec.paper.predictive;

import org.armagraph.linalg.Qr;

/** Gram matrices Gᵢⱼ = ⟨vᵢ, vⱼ⟩, each in one row-major array, so that those of many snapshots add up as vectors. */
final class Gram {
    private Gram() {}

    static double[] of(double[][] vectors) {
        int n = vectors.length;
        double[] gram = new double[n * n];
        for (int i = 0; i < n; i++) {
            for (int j = 0; j <= i; j++) {
                gram[i * n + j] = Qr.dot(vectors[i], vectors[j], 0);
                gram[j * n + i] = gram[i * n + j];
            }
        }
        return gram;
    }

    /** cᵀ G c, which is ‖Σ cᵢ vᵢ‖². */
    static double quadraticForm(double[] gram, double[] coefficients) {
        int n = coefficients.length;
        double sum = 0;
        for (int i = 0; i < n; i++) {
            double row = gram[i * n + i] * coefficients[i] / 2;
            for (int j = 0; j < i; j++) {
                row += gram[i * n + j] * coefficients[j];
            }
            sum += 2 * row * coefficients[i];
        }
        return sum;
    }
}

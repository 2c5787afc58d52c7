package org.armagraph.filter;

import java.util.Arrays;
import org.armagraph.linalg.Krylov;
import org.armagraph.linalg.SparseMatrix;
import org.jspecify.annotations.Nullable;

/**
 * One {@link PolynomialExpansion} for the whole response. Its length grows with the inverse distance of the nearest
 * pole.
 */
final class ChebyshevFilter implements PreparedFilter {
    private final SparseMatrix scaledShift;
    private final PolynomialExpansion series;
    /** Lets each snapshot stop early, or is null if all get the whole series. */
    private final @Nullable Accuracy accuracy;

    ChebyshevFilter(SparseMatrix scaledShift, PolynomialExpansion series, @Nullable Accuracy accuracy) {
        this.scaledShift = scaledShift;
        this.series = series;
        this.accuracy = accuracy;
    }

    @Override
    public Worker open() {
        double[][] workspace = series.workspace(scaledShift.size());
        return (x, y) -> {
            int[] orders = series.apply(scaledShift, x, y, workspace, accuracy);
            double[] bounds = Arrays.stream(orders).mapToDouble(series::tail).toArray();
            return new Krylov.Result(orders, bounds, PreparedFilter.converged(0).converged());
        };
    }

    @Override
    public String describe() {
        return "a series of order up to " + series.order();
    }
}

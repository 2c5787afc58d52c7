package org.armagraph.filter;

import org.jspecify.annotations.Nullable;

/**
 * Algorithm 1 of Liu, Isufi and Leus: conjugate gradients on a(S) y = b(S) x. Its iterations grow as √κ(a(S)), and that
 * condition number is about the product of those of a's factors S − p I, so it needs a preconditioner. An order of 1
 * gets Eisenstat's, and a higher one the partial fractions of 1 / a by sparse LU.
 */
final class CgFilter implements PreparedFilter {
    private final RationalOperator filter;
    private final Accuracy accuracy;

    /** An approximation of a(S)⁻¹. */
    private final @Nullable PreparedFilter inverse;

    CgFilter(RationalOperator filter, Accuracy accuracy, @Nullable PreparedFilter inverse) {
        this.filter = filter;
        this.accuracy = accuracy;
        this.inverse = inverse;
    }

    @Override
    public Worker open() {
        RationalOperator.Workspace workspace = new RationalOperator.Workspace(filter, inverse);
        return (x, y) -> filter.apply(workspace, x, y, accuracy.floor, accuracy.tolerance);
    }

    @Override
    public String describe() {
        if (inverse != null) {
            return "conjugate gradients, preconditioned by " + inverse.describe();
        }
        return switch (filter.kind) {
            case CG -> filter.order() == 1 ? "preconditioned conjugate gradients" : "conjugate gradients";
            case MINRES -> "MINRES, as the denominator may be indefinite";
            case GMRES -> "GMRES, as the graph is directed";
        };
    }
}

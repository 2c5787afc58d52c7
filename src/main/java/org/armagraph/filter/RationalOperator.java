package org.armagraph.filter;

import static org.armagraph.linalg.Panels.KERNELS;

import java.io.Serializable;
import java.util.Arrays;
import org.apache.commons.math3.complex.Complex;
import org.armagraph.design.FrequencyDomain;
import org.armagraph.linalg.EisenstatPreconditioner;
import org.armagraph.linalg.Krylov;
import org.armagraph.linalg.Panels;
import org.armagraph.linalg.SparseMatrix;
import org.jspecify.annotations.Nullable;

/**
 * y = a(S)⁻¹ b(S) x, by the Krylov method that is valid for a(S). It stops on the bound
 *
 * <pre>‖error‖ ≤ ‖residual‖ / σ</pre>
 *
 * where σ is the least singular value of a(S). If a has no root on the domain, σ is taken as min |a| there, which is a
 * true lower bound for a symmetric shift. Otherwise it is estimated by solving for noise.
 */
final class RationalOperator implements Serializable {

    private static final double PROBE_TOLERANCE = 1e-4;

    /** The Krylov methods, by what they ask of the matrix. */
    enum Kind {
        CG,
        MINRES,
        GMRES
    }

    final Kind kind;
    private final SparseMatrix scaledShift;
    private final PolynomialExpansion numerator;
    private final PolynomialExpansion denominator;
    /** a(S) as a matrix, if it has order 1. */
    private final @Nullable SparseMatrix assembled;

    private final @Nullable EisenstatPreconditioner preconditioner;
    private final int maxIterations;
    private final double leastSingularValue;

    RationalOperator(
            SparseMatrix scaledShift,
            FrequencyDomain domain,
            PolynomialExpansion numerator,
            PolynomialExpansion denominator,
            Complex[] roots,
            int maxIterations) {
        this.scaledShift = scaledShift;
        this.numerator = numerator;
        this.denominator = denominator;
        this.maxIterations = maxIterations;
        assembled = denominator.assembled(scaledShift);
        boolean enclosed = Arrays.stream(roots).anyMatch(root -> domain.distance(root) == 0);
        kind = domain.isDisc() ? Kind.GMRES : enclosed ? Kind.MINRES : Kind.CG;
        preconditioner = kind == Kind.CG && assembled != null ? EisenstatPreconditioner.of(assembled) : null;
        leastSingularValue = enclosed ? estimateSingularValue() : leastMagnitude(domain, denominator, roots);
    }

    /** min |a| over a domain that holds none of its roots. */
    private static double leastMagnitude(FrequencyDomain domain, PolynomialExpansion polynomial, Complex[] roots) {
        return PolynomialExpansion.extremalPoints(domain, roots)
                .mapToDouble(z -> polynomial.at(domain, z).abs())
                .min()
                .orElseThrow();
    }

    private double estimateSingularValue() {
        Krylov krylov = krylov();
        Krylov.Operator system = system(denominator.workspace(scaledShift.size()));
        return 1
                / Panels.norm(scaledShift.size(), (x, y) -> krylov.solve(system, x, y, PROBE_TOLERANCE, maxIterations));
    }

    private Krylov krylov() {
        return switch (kind) {
            case CG ->
                preconditioner == null
                        ? Krylov.conjugateGradient(scaledShift.size())
                        : Krylov.conjugateGradient(preconditioner);
            case MINRES -> Krylov.minres(scaledShift.size());
            case GMRES -> Krylov.gmres(scaledShift.size());
        };
    }

    private Krylov.Operator system(double[][] workspace) {
        return assembled == null ? denominator.operator(scaledShift, workspace) : Krylov.Operator.of(assembled);
    }

    /** Work space that all operators of one kind and size can share. */
    static final class Workspace {
        private final Krylov krylov;
        private final double[] right;
        private final double[][] series;

        Workspace(RationalOperator highestOrder) {
            this(highestOrder, null);
        }

        /** @param inverse a preconditioner for a definite denominator */
        Workspace(RationalOperator highestOrder, @Nullable PreparedFilter inverse) {
            int size = highestOrder.scaledShift.size();
            krylov = inverse == null ? highestOrder.krylov() : Krylov.conjugateGradient(size, inverse.open()::apply);
            right = Panels.zeros(size);
            series = (highestOrder.assembled == null && highestOrder.denominator.order() > 0
                            ? highestOrder.denominator
                            : highestOrder.numerator)
                    .workspace(size);
        }
    }

    /** The error for each unit of ‖x‖ that no residual shows, as it lies in the rounded coefficients themselves. */
    double rounding(double gain) {
        return Math.ulp(1.0) * (numerator.absoluteSum() + gain * denominator.absoluteSum()) / leastSingularValue;
    }

    int order() {
        return denominator.order();
    }

    /** Overwrites y, with an error of at most {@code absolute} ‖x‖ or {@code relative} ‖y‖. */
    Krylov.Result apply(Workspace workspace, double[] x, double[] y, double absolute, double relative) {
        numerator.apply(scaledShift, x, workspace.right, workspace.series, null);
        double[] targets = Arrays.stream(KERNELS.norms(x))
                .map(norm -> norm * absolute * leastSingularValue)
                .toArray();
        return workspace.krylov.solve(
                system(workspace.series), workspace.right, y, targets, relative * leastSingularValue, maxIterations);
    }
}

package org.armagraph.filter;

import java.io.Serializable;

/**
 * A linear map from some graph signals to others, made ready for one graph: all that a task needs, to be broadcast
 * once.
 */
public interface SnapshotOperator extends Serializable {
    /** The solver that was asked for, or that {@link Solver#AUTO} chose. */
    Solver solver();

    /** Overwrites each output, from finite inputs whose cell for a node and a step is {@code node * steps + step}. */
    Plan.Outcome apply(double[][] inputs, double[][] outputs, int steps);

    /** max |g(S) 1 − g(0)|: how far the filter is from keeping a constant signal constant. */
    double levelError();
}

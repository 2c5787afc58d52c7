package org.armagraph.filter;

import java.io.Serializable;
import java.util.Arrays;
import org.armagraph.linalg.Krylov;
import org.armagraph.linalg.Panels;

/** A filter made ready for one graph by one solver. It is immutable, and holds no lambda, so Kryo can carry it. */
interface PreparedFilter extends Serializable {
    /** Work space for one thread. */
    interface Worker {
        /** Overwrites the panel y with the filter times x. */
        Krylov.Result apply(double[] x, double[] y);
    }

    Worker open();

    /** What it does, in a few words. */
    String describe();

    /** The outcome of a method that does not iterate. */
    static Krylov.Result converged(double residual) {
        boolean[] converged = new boolean[Panels.LANES];
        Arrays.fill(converged, true);
        return new Krylov.Result(new int[Panels.LANES], Panels.all(residual), converged);
    }
}

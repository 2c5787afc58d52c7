package org.armagraph.filter;

import java.io.Serializable;

/**
 * What a tolerance ε promises for each snapshot x and its exact result y:
 *
 * <pre>‖error‖ ≤ max(ε ‖y‖, floor ‖x‖),   floor = gain × max(ε / 1000, 10⁻¹²)</pre>
 *
 * where the gain is the size of the response. The floor is needed because a filter can remove nearly all of x, and no
 * arithmetic is then exact to ε of what is left.
 */
final class Accuracy implements Serializable {
    /** The tolerance holds down to an output this much smaller than the filter's gain allows. */
    private static final double ATTENUATION = 1e-3;

    /** What double precision can deliver after thousands of steps. */
    static final double ROUNDING = 1e-12;

    final double tolerance;
    final double floor;

    /** The floor over the filter's gain. */
    final double relativeFloor;

    Accuracy(double tolerance, double gain) {
        this.tolerance = tolerance;
        relativeFloor = Math.max(ATTENUATION * tolerance, ROUNDING);
        floor = gain * relativeFloor;
    }

    /** The error that an expansion of the response may have, which leaves most of the floor to the solver. */
    double expansion() {
        return floor / 5;
    }

    double allowed(double inputNorm, double outputNorm) {
        return Math.max(tolerance * outputNorm, floor * inputNorm);
    }
}

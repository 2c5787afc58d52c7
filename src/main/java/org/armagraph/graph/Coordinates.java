package org.armagraph.graph;

import java.io.Serializable;
import java.util.Arrays;
import org.armagraph.BadInputException;
import org.armagraph.Messages;
import org.armagraph.PublicApi;

/** The positions of nodes, by index: in a plane, in space, or on the Earth taken as a sphere. */
@PublicApi
public final class Coordinates implements Serializable {
    /** The Earth's mean radius. */
    private static final double EARTH_KM = 6371.0088;

    private final double[][] axes;
    private final boolean geographic;

    private Coordinates(double[][] axes, boolean geographic) {
        this.axes = Arrays.stream(axes).map(double[]::clone).toArray(double[][]::new);
        this.geographic = geographic;
        for (double[] axis : axes) {
            if (axis.length != axes[0].length) {
                throw new BadInputException("the coordinate axes have " + axes[0].length + " and "
                        + Messages.count(axis.length, "value") + ". Give each node one value on every axis.");
            }
            for (int node = 0; node < axis.length; node++) {
                if (!Double.isFinite(axis[node])) {
                    throw new BadInputException("the node at index " + node + " has the coordinate " + axis[node]
                            + ". Give it a finite position, or leave it out.");
                }
            }
        }
    }

    public static Coordinates planar(double[] x, double[] y) {
        return new Coordinates(new double[][] {x, y}, false);
    }

    public static Coordinates planar(double[] x, double[] y, double[] z) {
        return new Coordinates(new double[][] {x, y, z}, false);
    }

    /** Positions in degrees. */
    public static Coordinates geographic(double[] latitudes, double[] longitudes) {
        for (int node = 0; node < latitudes.length; node++) {
            if (Math.abs(latitudes[node]) > 90) {
                throw new BadInputException("the node at index " + node + " has latitude " + latitudes[node]
                        + ", outside [-90, 90]. Are latitude and longitude swapped?");
            }
        }
        return new Coordinates(new double[][] {latitudes, longitudes}, true);
    }

    public int size() {
        return axes[0].length;
    }

    /**
     * The nearest other nodes of each node, nearest first: {@code min(count, size() - 1)} of them, node after node.
     * Distances that agree to about nine digits tie, and ties go to the lower index.
     */
    int[] nearest(int count) {
        return new NeighborSearch(points()).nearest(Math.max(0, Math.min(count, size() - 1)));
    }

    /**
     * x, y and z for each node, scaled below 2 so that squares cannot overflow. Places on the Earth become points of
     * the unit sphere, whose straight-line distances rank as the great-circle ones do.
     */
    double[] points() {
        double[] points = new double[3 * size()];
        if (geographic) {
            for (int node = 0; node < size(); node++) {
                double latitude = Math.toRadians(axes[0][node]);
                double longitude = Math.toRadians(Math.IEEEremainder(axes[1][node], 360));
                double parallel = StrictMath.cos(latitude);
                points[3 * node] = parallel * StrictMath.cos(longitude);
                points[3 * node + 1] = parallel * StrictMath.sin(longitude);
                points[3 * node + 2] = StrictMath.sin(latitude);
            }
            return points;
        }
        int exponent = Math.getExponent(Arrays.stream(axes)
                .flatMapToDouble(Arrays::stream)
                .map(Math::abs)
                .max()
                .orElse(1));
        for (int axis = 0; axis < axes.length; axis++) {
            for (int node = 0; node < size(); node++) {
                points[3 * node + axis] = Math.scalb(axes[axis][node], -exponent);
            }
        }
        return points;
    }

    /**
     * A length proportional to the true distance between two of the {@link #points}. On the Earth it is in kilometres.
     */
    double distance(double[] points, int from, int to) {
        double chord = Math.sqrt(NeighborSearch.squaredDistance(points, from, to));
        return geographic ? 2 * EARTH_KM * StrictMath.asin(Math.min(1, chord / 2)) : chord;
    }
}

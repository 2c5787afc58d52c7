package org.armagraph.graph;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.armagraph.BadInputException;

/**
 * Exact nearest neighbours through a balanced k-d tree. Candidates rank by distance and then index, and each cell knows
 * its bounding box and lowest index, so that a crowd of coincident points is pruned like any other.
 */
final class NeighborSearch {
    private static final int LEAF = 12;

    /** Squared distances lose this many of their 52 fraction bits, so that rounding noise does not break ties. */
    private static final int NOISE_BITS = 24;

    private final double[] points;
    private final int[] ids;
    /** For each cell, its three lower and then its three upper bounds. The children of cell c are 2c and 2c + 1. */
    private final double[] boxes;

    private final int[] lowestIds;
    private final SplittableRandom pivots = new SplittableRandom(0);
    private long[] bestRanks = new long[0];
    private int[] bestIds = new int[0];

    /** Takes over {@code points}, which has three values for each node. */
    NeighborSearch(double[] points) {
        this.points = points;
        ids = new int[points.length / 3];
        Arrays.setAll(ids, i -> i);
        int cells = 4 * Integer.highestOneBit(ids.length / LEAF + 1);
        boxes = new double[6 * cells];
        lowestIds = new int[cells];
        build(1, 0, ids.length);
    }

    static double squaredDistance(double[] points, int a, int b) {
        double x = points[3 * a] - points[3 * b];
        double y = points[3 * a + 1] - points[3 * b + 1];
        double z = points[3 * a + 2] - points[3 * b + 2];
        return x * x + y * y + z * z;
    }

    int[] nearest(int count) {
        if ((long) count * ids.length > Integer.MAX_VALUE / 4) {
            throw new BadInputException(
                    count + " neighbours for each of " + ids.length + " nodes are too many edges. Lower --neighbors.");
        }
        int[] nearest = new int[count * ids.length];
        bestRanks = new long[count];
        bestIds = new int[count];
        for (int query = 0; query < ids.length && count > 0; query++) {
            Arrays.fill(bestRanks, Long.MAX_VALUE);
            search(1, 0, ids.length, query);
            System.arraycopy(bestIds, 0, nearest, ids[query] * count, count);
        }
        return nearest;
    }

    private void build(int cell, int from, int to) {
        int widest = 0;
        double width = 0;
        for (int axis = 0; axis < 3; axis++) {
            double low = Double.POSITIVE_INFINITY;
            double high = Double.NEGATIVE_INFINITY;
            for (int i = from; i < to; i++) {
                low = Math.min(low, points[3 * i + axis]);
                high = Math.max(high, points[3 * i + axis]);
            }
            boxes[6 * cell + axis] = low;
            boxes[6 * cell + 3 + axis] = high;
            if (high - low > width) {
                width = high - low;
                widest = axis;
            }
        }
        if (to - from <= LEAF) {
            lowestIds[cell] = Arrays.stream(ids, from, to).min().orElse(0);
            return;
        }
        int middle = (from + to) >>> 1;
        partition(from, to - 1, middle, widest);
        build(2 * cell, from, middle);
        build(2 * cell + 1, middle, to);
        lowestIds[cell] = Math.min(lowestIds[2 * cell], lowestIds[2 * cell + 1]);
    }

    /** Quickselect, by coordinate and then index. */
    private void partition(int first, int last, int middle, int axis) {
        while (first < last) {
            swap(pivots.nextInt(first, last + 1), last);
            double pivot = points[3 * last + axis];
            int split = first;
            for (int i = first; i < last; i++) {
                double value = points[3 * i + axis];
                if (value < pivot || (value == pivot && ids[i] < ids[last])) {
                    swap(i, split++);
                }
            }
            swap(split, last);
            if (split >= middle) {
                last = split - 1;
            }
            if (split <= middle) {
                first = split + 1;
            }
        }
    }

    private void swap(int a, int b) {
        int id = ids[a];
        ids[a] = ids[b];
        ids[b] = id;
        for (int axis = 0; axis < 3; axis++) {
            double value = points[3 * a + axis];
            points[3 * a + axis] = points[3 * b + axis];
            points[3 * b + axis] = value;
        }
    }

    private void search(int cell, int from, int to, int query) {
        int last = bestIds.length - 1;
        if (to - from <= LEAF) {
            for (int i = from; i < to; i++) {
                long rank = rank(squaredDistance(points, i, query));
                if (i != query && beats(rank, ids[i], last)) {
                    int at = last;
                    for (; at > 0 && beats(rank, ids[i], at - 1); at--) {
                        bestRanks[at] = bestRanks[at - 1];
                        bestIds[at] = bestIds[at - 1];
                    }
                    bestRanks[at] = rank;
                    bestIds[at] = ids[i];
                }
            }
            return;
        }
        int middle = (from + to) >>> 1;
        long left = boxRank(2 * cell, query);
        long right = boxRank(2 * cell + 1, query);
        if (left <= right && beats(left, lowestIds[2 * cell], last)) {
            search(2 * cell, from, middle, query);
        }
        if (beats(right, lowestIds[2 * cell + 1], last)) {
            search(2 * cell + 1, middle, to, query);
        }
        if (left > right && beats(left, lowestIds[2 * cell], last)) {
            search(2 * cell, from, middle, query);
        }
    }

    private boolean beats(long rank, int id, int place) {
        return rank < bestRanks[place] || (rank == bestRanks[place] && id < bestIds[place]);
    }

    /** The {@link #rank} of the distance from a point to a cell's box, which no point in the cell can beat. */
    private long boxRank(int cell, int query) {
        double sum = 0;
        for (int axis = 0; axis < 3; axis++) {
            double value = points[3 * query + axis];
            double gap = Math.max(0, Math.max(boxes[6 * cell + axis] - value, value - boxes[6 * cell + 3 + axis]));
            sum += gap * gap;
        }
        return rank(sum);
    }

    /** A squared distance as an integer of the same order, rounded so that nearly equal ones tie. */
    private static long rank(double squaredDistance) {
        return (Double.doubleToRawLongBits(squaredDistance) + (1L << (NOISE_BITS - 1))) >>> NOISE_BITS;
    }
}

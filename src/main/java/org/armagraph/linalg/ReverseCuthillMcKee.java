package org.armagraph.linalg;

import java.util.Arrays;
import org.apache.commons.lang3.ArrayUtils;

/** Node orders in which a product with a sparse matrix runs fast. */
public final class ReverseCuthillMcKee {
    private ReverseCuthillMcKee() {}

    /** The pattern of the matrix plus its transpose, without the diagonal. */
    static SparseMatrix symmetricPattern(SparseMatrix matrix) {
        SparseMatrix ones = matrix.map((row, column, value) -> row == column ? 0 : 1);
        return ones.combine(ones.transpose(), Math::max);
    }

    /**
     * Breadth first and then reversed, after Cuthill, McKee and George, so that a row's neighbours are still in the
     * cache. It is also the order in which an {@link EisenstatPreconditioner} does best.
     */
    public static int[] order(SparseMatrix matrix) {
        SparseMatrix pattern = symmetricPattern(matrix);
        int size = matrix.size();
        int[] order = new int[size];
        int[] visits = new int[size];
        for (int seed = 0, count = 0; seed < size; seed++) {
            if (visits[seed] == 0) {
                // The last node reached from anywhere is pseudo-peripheral, and from it the fronts are narrow.
                int peripheral = order[search(pattern, seed, 1, visits, order, count) - 1];
                count = search(pattern, peripheral, 2, visits, order, count);
            }
        }
        ArrayUtils.reverse(order);
        return order;
    }

    /** The {@code count} nodes that are fewest edges from {@code seed}, and then those of other components. */
    public static int[] around(SparseMatrix symmetric, int seed, int count) {
        int[] order = new int[symmetric.size()];
        int[] visits = new int[order.length];
        for (int node = seed, found = 0; found < count; node = (node + 1) % order.length) {
            found = visits[node] == 0 ? search(symmetric, node, 1, visits, order, found) : found;
        }
        return Arrays.copyOf(order, count);
    }

    /** Queues a component from {@code from} on. Of a node's neighbours, those that lead to fewer new nodes go first. */
    private static int search(SparseMatrix pattern, int seed, int visit, int[] visits, int[] queue, int from) {
        int[] starts = pattern.rowStarts();
        int[] columns = pattern.columns();
        long[] keys = new long[0];
        int end = from;
        queue[end++] = seed;
        visits[seed] = visit;
        for (int at = from; at < end; at++) {
            int degree = starts[queue[at] + 1] - starts[queue[at]];
            keys = degree > keys.length ? new long[degree] : keys;
            int count = 0;
            for (int e = starts[queue[at]]; e < starts[queue[at] + 1]; e++) {
                int node = columns[e];
                if (visits[node] != visit) {
                    long onward = 0;
                    for (int f = starts[node]; f < starts[node + 1]; f++) {
                        onward += visits[columns[f]] == visit ? 0 : 1;
                    }
                    keys[count++] = onward << 32 | node;
                }
            }
            Arrays.sort(keys, 0, count);
            for (int k = 0; k < count; k++) {
                visits[(int) keys[k]] = visit;
                queue[end++] = (int) keys[k];
            }
        }
        return end;
    }
}

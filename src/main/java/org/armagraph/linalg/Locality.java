package org.armagraph.linalg;

import java.util.Arrays;

/** Node orders in which a product with a sparse matrix runs fast. */
public final class Locality {
    /** The rows of a panel that fit the first-level cache. */
    private static final int WINDOW = 256;

    private Locality() {}

    /** The pattern of the matrix plus its transpose, without the diagonal. */
    static SparseMatrix links(SparseMatrix matrix) {
        SparseMatrix ones = matrix.map((row, column, value) -> row == column ? 0 : 1);
        return ones.combine(ones.transpose(), Math::max);
    }

    /**
     * Breadth first, after Cuthill and McKee, so that a row's neighbours are still in the cache. Within short windows
     * the rows are then sorted by length, which lets the processor predict where each row's loop ends.
     */
    public static int[] order(SparseMatrix matrix) {
        SparseMatrix links = links(matrix);
        int size = matrix.size();
        int[] order = new int[size];
        int[] visits = new int[size];
        for (int seed = 0, count = 0; seed < size; seed++) {
            if (visits[seed] == 0) {
                // The last node reached from anywhere lies on the rim, from where the fronts are narrow.
                int rim = order[search(links, seed, 1, visits, order, count) - 1];
                count = search(links, rim, 2, visits, order, count);
            }
        }
        int[] starts = matrix.rowStarts();
        long[] keys = new long[size];
        Arrays.setAll(keys, i -> (long) (starts[order[i] + 1] - starts[order[i]]) << 32 | i);
        for (int from = 0; from < size; from += WINDOW) {
            Arrays.sort(keys, from, Math.min(size, from + WINDOW));
        }
        return Arrays.stream(keys).mapToInt(key -> order[(int) key]).toArray();
    }

    private static int search(SparseMatrix links, int seed, int visit, int[] visits, int[] queue, int from) {
        int end = from;
        queue[end++] = seed;
        visits[seed] = visit;
        for (int at = from; at < end; at++) {
            for (int e = links.rowStarts()[queue[at]]; e < links.rowStarts()[queue[at] + 1]; e++) {
                int node = links.columns()[e];
                if (visits[node] != visit) {
                    visits[node] = visit;
                    queue[end++] = node;
                }
            }
        }
        return end;
    }
}

package org.armagraph.linalg;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * An elimination order that keeps sparse factors small, by the approximate minimum degree method of Amestoy, Davis and
 * Duff (1996).
 *
 * <p>Eliminating a node joins its neighbours into a clique, which that paper calls an element. Cliques are kept as
 * lists and never as edges (the quotient graph), nodes with the same neighbours are merged into one (a supervariable),
 * and degrees are bounded rather than counted. On graphs without small separators, such as random ones, every order
 * fills in; the search then stops at its limits.
 */
public final class MinimumDegree {
    /**
     * An order and what factoring in it takes, if no pivot leaves the diagonal.
     *
     * @param fill the entries below the diagonal
     * @param work the multiplications of an LU factorisation
     */
    public record Elimination(int[] order, double fill, double work) {}

    private static final int[] NONE = {};

    private final int size;

    /** For a node, its cliques and then its plain neighbours. For a clique, named after its pivot, its nodes. */
    private final int[][] lists;

    private final int[] lengths;
    private final int[] cliqueCounts;

    /** The number of nodes that have been merged into a node; 0 once it is itself merged, eliminated or put aside. */
    private final int[] weights;

    /** For a node, a bound on its external degree. For a clique, its weight, or -1 once another has absorbed it. */
    private final int[] degrees;

    /** For a clique, the weight that it has outside the newest clique. */
    private final int[] outside;

    /** For a clique, the pivot for which {@link #outside} was last computed. */
    private final int[] seenAt;
    /** For a clique, the pivot whose clique absorbed it: the elimination tree. */
    private final int[] parents;
    // Linked lists of the nodes that were merged into one: the next of each, and the last of each list.
    private final int[] merged;
    private final int[] lastMerged;
    // Doubly linked lists of the remaining nodes, one for each degree.
    private final int[] heads;
    private final int[] next;
    private final int[] previous;
    /** A node is in the set at hand if its entry equals {@link #mark}, so a new set needs no clearing. */
    private final int[] marks;

    private int mark;
    private int leastDegree;
    private int remaining;

    private MinimumDegree(SparseMatrix pattern) {
        size = pattern.size();
        lists = new int[size][];
        lengths = new int[size];
        cliqueCounts = new int[size];
        weights = new int[size];
        degrees = new int[size];
        outside = new int[size];
        marks = new int[size];
        seenAt = none(size);
        parents = none(size);
        merged = none(size);
        lastMerged = new int[size];
        heads = none(size + 1);
        next = new int[size];
        previous = new int[size];
        // Hubs would make every step slow, so they are put aside and come last.
        double hub = Math.max(64, 10 * Math.sqrt(size));
        for (int node = size - 1; node >= 0; node--) {
            lists[node] =
                    Arrays.copyOfRange(pattern.columns(), pattern.rowStarts()[node], pattern.rowStarts()[node + 1]);
            lengths[node] = lists[node].length;
            lastMerged[node] = node;
            if (lengths[node] <= hub) {
                weights[node] = 1;
                remaining++;
                enqueue(node, lengths[node]);
            }
        }
    }

    private static int[] none(int length) {
        int[] array = new int[length];
        Arrays.fill(array, -1);
        return array;
    }

    /** An order for the matrix plus its transpose, or null once the fill or the work passes its limit. */
    public static @Nullable Elimination of(SparseMatrix matrix, double maxFill, double maxWork) {
        return new MinimumDegree(ReverseCuthillMcKee.symmetricPattern(matrix)).run(maxFill, maxWork);
    }

    private @Nullable Elimination run(double maxFill, double maxWork) {
        int[] hubs = IntStream.range(0, size).filter(node -> weights[node] == 0).toArray();
        double fill = Arrays.stream(hubs).mapToDouble(hub -> lengths[hub]).sum();
        double work = Math.pow(hubs.length, 3) / 3 + fill * hubs.length;
        int[] pivots = new int[size];
        int count = 0;
        int[] members = new int[size];
        while (remaining > 0) {
            while (heads[leastDegree] < 0) {
                leastDegree++;
            }
            int pivot = heads[leastDegree];
            pivots[count++] = pivot;
            int weight = weights[pivot];
            eliminate(pivot, members);
            for (int k = 0; k < weight; k++) {
                double below = degrees[pivot] + k;
                fill += below;
                work += below * below;
            }
            // The new clique will cost this much more, whatever comes next.
            double clique = degrees[pivot];
            if (fill + clique * (clique - 1) / 2 > maxFill || work + clique * clique * clique / 3 > maxWork) {
                return null;
            }
        }
        int[] order = postorder(Arrays.copyOf(pivots, count));
        System.arraycopy(hubs, 0, order, size - hubs.length, hubs.length);
        return new Elimination(order, fill, work);
    }

    private void eliminate(int pivot, int[] members) {
        dequeue(pivot);
        remaining -= weights[pivot];
        weights[pivot] = 0;
        mark++;
        int count = 0;
        for (int k = 0; k < cliqueCounts[pivot]; k++) {
            int clique = lists[pivot][k];
            if (degrees[clique] >= 0) {
                count = collect(lists[clique], 0, lengths[clique], members, count);
                absorb(clique, pivot);
            }
        }
        count = collect(lists[pivot], cliqueCounts[pivot], lengths[pivot], members, count);
        int weight = 0;
        for (int m = 0; m < count; m++) {
            int node = members[m];
            dequeue(node);
            weight += weights[node];
            for (int k = 0; k < cliqueCounts[node]; k++) {
                int clique = lists[node][k];
                if (seenAt[clique] != pivot) {
                    seenAt[clique] = pivot;
                    outside[clique] = degrees[clique];
                }
                outside[clique] -= weights[node];
            }
        }
        degrees[pivot] = weight;
        long[] hashed = new long[count];
        for (int m = 0; m < count; m++) {
            hashed[m] = (long) prune(members[m], pivot) << 32 | members[m];
        }
        mergeIndistinguishable(hashed);
        int kept = 0;
        for (int m = 0; m < count; m++) {
            int node = members[m];
            if (weights[node] > 0) {
                members[kept++] = node;
                enqueue(node, Math.min(degrees[node] + weight, remaining) - weights[node]);
            }
        }
        lists[pivot] = Arrays.copyOf(members, kept);
        lengths[pivot] = kept;
    }

    /** Appends the live nodes that are not yet marked to {@code members}, and returns its new length. */
    private int collect(int[] nodes, int from, int to, int[] members, int count) {
        int end = count;
        for (int k = from; k < to; k++) {
            int node = nodes[k];
            if (weights[node] > 0 && marks[node] != mark) {
                marks[node] = mark;
                members[end++] = node;
            }
        }
        return end;
    }

    private void absorb(int clique, int pivot) {
        degrees[clique] = -1;
        parents[clique] = pivot;
        lists[clique] = NONE;
    }

    /** Drops from a node's list what the pivot's clique now covers, and adds that clique. Returns the list's hash. */
    private int prune(int node, int pivot) {
        int[] list = lists[node];
        int length = 0;
        long degree = 0;
        int hash = 0;
        for (int k = 0; k < cliqueCounts[node]; k++) {
            int clique = list[k];
            if (degrees[clique] >= 0 && outside[clique] == 0) {
                absorb(clique, pivot);
            } else if (degrees[clique] >= 0) {
                list[length++] = clique;
                degree += outside[clique];
                hash += clique;
            }
        }
        int cliques = length;
        for (int k = cliqueCounts[node]; k < lengths[node]; k++) {
            int neighbor = list[k];
            if (weights[neighbor] > 0 && marks[neighbor] != mark) {
                list[length++] = neighbor;
                degree += weights[neighbor];
                hash += neighbor;
            }
        }
        // There is room: the list has lost the pivot, or a clique that held it.
        list[length] = list[cliques];
        list[cliques] = pivot;
        cliqueCounts[node] = cliques + 1;
        lengths[node] = length + 1;
        degrees[node] = (int) Math.min(degrees[node], degree);
        return hash;
    }

    /** Merges the nodes whose lists are equal. Each entry holds the hash of a list above its node. */
    private void mergeIndistinguishable(long[] hashed) {
        Arrays.sort(hashed);
        for (int m = 0; m + 1 < hashed.length; m++) {
            int node = (int) hashed[m];
            if (weights[node] == 0 || hashed[m] >> 32 != hashed[m + 1] >> 32) {
                continue;
            }
            mark++;
            for (int k = 0; k < lengths[node]; k++) {
                marks[lists[node][k]] = mark;
            }
            for (int t = m + 1; t < hashed.length && hashed[t] >> 32 == hashed[m] >> 32; t++) {
                int twin = (int) hashed[t];
                boolean same = weights[twin] > 0 && lengths[twin] == lengths[node];
                for (int k = 0; same && k < lengths[twin]; k++) {
                    same = marks[lists[twin][k]] == mark;
                }
                if (same) {
                    weights[node] += weights[twin];
                    weights[twin] = 0;
                    lists[twin] = NONE;
                    merged[lastMerged[node]] = twin;
                    lastMerged[node] = lastMerged[twin];
                }
            }
        }
    }

    private void enqueue(int node, int degree) {
        degrees[node] = degree;
        previous[node] = -1;
        next[node] = heads[degree];
        if (next[node] >= 0) {
            previous[next[node]] = node;
        }
        heads[degree] = node;
        leastDegree = Math.min(leastDegree, degree);
    }

    private void dequeue(int node) {
        if (previous[node] >= 0) {
            next[previous[node]] = next[node];
        } else {
            heads[degrees[node]] = next[node];
        }
        if (next[node] >= 0) {
            previous[next[node]] = previous[node];
        }
    }

    /** Puts each pivot straight after the cliques that it absorbed, so that substitution finds them in the cache. */
    private int[] postorder(int[] pivots) {
        int[] counts = new int[size];
        for (int pivot : pivots) {
            for (int node = pivot; node >= 0; node = merged[node]) {
                counts[pivot]++;
            }
            if (parents[pivot] >= 0) {
                counts[parents[pivot]] += counts[pivot];
            }
        }
        int[] order = new int[size];
        int[] ends = new int[size];
        int placed = 0;
        for (int k = pivots.length - 1; k >= 0; k--) {
            int pivot = pivots[k];
            if (parents[pivot] < 0) {
                placed += counts[pivot];
                ends[pivot] = placed;
            } else {
                ends[pivot] = ends[parents[pivot]];
                ends[parents[pivot]] -= counts[pivot];
            }
            for (int node = pivot; node >= 0; node = merged[node]) {
                order[--ends[pivot]] = node;
            }
        }
        return order;
    }
}

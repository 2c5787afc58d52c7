package org.armagraph.codec.joint.inloop;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/**
 * The nodes of a tile from coarse to fine, each with the earlier ones that it is interpolated from. All of it follows from
 * a sparse graph with edge lengths, so only that is stored.
 *
 * <p>Farthest-point sampling ranks the nodes. The last half of the ranks is tier 0, the quarter before it tier 1, and so
 * on. Tiers are coded from the highest down. Within one, nodes go by their number, which keeps neighbours in the cache.
 */
final class NodeHierarchy {
    static final int NEIGHBORS = 8;

    /** The sets of interpolation weights of a node: kriging, inverse squared distance, and equal weights. */
    static final int STENCILS = 3;

    /** How many earlier nodes a search finds, so that the distances among a node's neighbours are known too. */
    private static final int SEARCHED = 20;

    private static final int KRIGING_SWEEPS = 12;

    /** The variance of a restored value about its reading, as a share of the distance to the nearest neighbour. */
    private static final float NUGGET = 0.25f;

    final int[] order;
    final int[] tiers;
    final int[][] neighbors;

    /** For each node and stencil, a weight for each neighbour. They add up to 1. */
    final float[][][] stencils;

    /** The kriging variance of each node, in units of edge length; 0 for a node without neighbours. */
    final float[] variances;

    /** The buffer that holds each node's rows. It is used again once the last node that reads them is done. */
    final int[] buffers;

    final int bufferCount;

    private final int[][] found;
    private final float[][] distances;

    NodeHierarchy(int[][] edges, float[][] lengths) {
        int nodes = edges.length;
        PathSearch search = new PathSearch(edges, lengths);
        tiers = tiers(search, nodes);
        order = IntStream.range(0, nodes)
                .boxed()
                .sorted(Comparator.comparingInt(node -> -tiers[node]))
                .mapToInt(node -> node)
                .toArray();
        found = new int[nodes][];
        distances = new float[nodes][];
        neighbors = new int[nodes][];
        stencils = new float[nodes][][];
        variances = new float[nodes];
        for (int place = 0; place < nodes; place++) {
            findEarlier(search, order[place], Math.min(place, SEARCHED));
            weigh(order[place]);
        }
        buffers = new int[nodes];
        bufferCount = assignBuffers();
    }

    private int assignBuffers() {
        int[] readers = new int[order.length];
        Arrays.stream(neighbors).flatMapToInt(Arrays::stream).forEach(node -> readers[node]++);
        int[] free = new int[order.length];
        int freed = 0;
        int count = 0;
        for (int node : order) {
            buffers[node] = freed > 0 ? free[--freed] : count++;
            if (readers[node] == 0) {
                free[freed++] = buffers[node];
            }
            for (int neighbor : neighbors[node]) {
                if (--readers[neighbor] == 0) {
                    free[freed++] = buffers[neighbor];
                }
            }
        }
        return count;
    }

    private static int[] tiers(PathSearch search, int nodes) {
        int[] tiers = new int[nodes];
        float[] toChosen = new float[nodes];
        Arrays.fill(toChosen, Float.POSITIVE_INFINITY);
        for (int rank = 0; rank < nodes / 2; rank++) {
            int farthest = 0;
            for (int node = 1; node < nodes; node++) {
                farthest = toChosen[node] > toChosen[farthest] ? node : farthest;
            }
            tiers[farthest] = 31 - Integer.numberOfLeadingZeros(nodes / (rank + 1));
            search.start(farthest);
            for (int node = search.next(); node >= 0; node = search.next()) {
                if (search.distance(node) < toChosen[node]) {
                    toChosen[node] = search.distance(node);
                    search.expand(node);
                }
            }
        }
        return tiers;
    }

    private void findEarlier(PathSearch search, int node, int wanted) {
        int[] earlier = new int[wanted];
        distances[node] = new float[wanted];
        int count = 0;
        search.start(node);
        for (int other = search.next(); other >= 0 && count < wanted; other = search.next()) {
            if (found[other] != null) {
                earlier[count] = other;
                distances[node][count++] = search.distance(other);
            }
            search.expand(other);
        }
        found[node] = Arrays.copyOf(earlier, count);
        neighbors[node] = Arrays.copyOf(earlier, Math.min(count, NEIGHBORS));
    }

    private void weigh(int node) {
        int count = neighbors[node].length;
        float[] inverse = new float[count];
        float[] equal = new float[count];
        for (int k = 0; k < count; k++) {
            inverse[k] = 1 / (distances[node][k] * distances[node][k]);
            equal[k] = 1;
        }
        float[] kriging = krige(node);
        variances[node] = count == 0 ? 0 : 1 / sum(kriging);
        stencils[node] = new float[][] {kriging, inverse, equal};
        for (float[] stencil : stencils[node]) {
            float total = sum(stencil);
            for (int k = 0; k < count; k++) {
                stencil[k] /= total;
            }
        }
    }

    /**
     * Solves G w = 1 for w ≥ 0 by projected Gauss–Seidel sweeps. G[j, k] = d(node, j) + d(node, k) − d(j, k) is the
     * covariance of the differences to two neighbours, when variance grows as distance does.
     */
    private float[] krige(int node) {
        int[] near = neighbors[node];
        float[] to = distances[node];
        float[][] covariance = new float[near.length][near.length];
        for (int j = 0; j < near.length; j++) {
            for (int k = 0; k < j; k++) {
                float apart = Math.min(between(near[j], near[k]), between(near[k], near[j]));
                covariance[j][k] = Math.max(0, to[j] + to[k] - apart);
                covariance[k][j] = covariance[j][k];
            }
        }
        float[] weights = new float[near.length];
        for (int sweep = 0; sweep < KRIGING_SWEEPS; sweep++) {
            for (int j = 0; j < near.length; j++) {
                float rest = 1;
                for (int k = 0; k < near.length; k++) {
                    rest -= covariance[j][k] * weights[k];
                }
                weights[j] = rest > 0 ? rest / (2 * to[j] + NUGGET * to[0]) : 0;
            }
        }
        return weights;
    }

    /** The distance from a node to one that its search found, or else infinity. */
    private float between(int node, int other) {
        for (int i = 0; i < found[node].length; i++) {
            if (found[node][i] == other) {
                return distances[node][i];
            }
        }
        return Float.POSITIVE_INFINITY;
    }

    private static float sum(float[] values) {
        float sum = 0;
        for (float value : values) {
            sum += value;
        }
        return sum;
    }
}

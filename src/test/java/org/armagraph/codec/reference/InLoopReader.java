package org.armagraph.codec.reference;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;

/** The in-loop mode, cell by cell as its page has it. */
final class InLoopReader {
    private final int steps;
    private final boolean[] isReading;
    private final int nodes;
    private final int m;
    private final float[][] weights = new float[28][19];
    private final List<Map<Integer, Float>> edges = new ArrayList<>();
    private final int[] tiers;
    private final List<Integer> order;
    private final Map<Integer, Map<Integer, Float>> found = new HashMap<>();
    private final Map<Integer, float[][]> stencils = new HashMap<>();
    private final float[] deviations;
    private final Map<List<Integer>, Integer> means = new HashMap<>();
    private final InLoopContexts contexts = new InLoopContexts();
    private int[][] points;
    private int[][] activities;
    private int[] stepAt;
    private int range;
    private boolean amended;
    private boolean disturbed;
    private AdaptiveIntegers bits;

    InLoopReader(byte[] graph, Bytes coefficients, int steps, boolean[] isReading) {
        this.steps = steps;
        this.isReading = isReading;
        int[][] lists = StoredModel.readGraph(new AdaptiveIntegers(graph));
        nodes = lists.length;
        m = coefficients.count();
        AdaptiveIntegers in = new AdaptiveIntegers(coefficients.section());
        for (int group = 0; group < 28; group++) {
            for (int k = 0; k < 19; k++) {
                weights[group][k] = (group == 0 ? 0 : weights[group - (group % 4 == 0 ? 4 : 1)][k])
                        + in.signed("w" + (k < 11)) / 64f;
            }
        }
        int[] e = new int[24];
        for (int node = 0; node < nodes; node++) {
            edges.add(new HashMap<>());
            for (int place = 0; place < lists[node].length; place++) {
                e[place] += (int) in.signed("e" + place);
                float length = Math.scalb(e[place] % 2 == 0 ? 1 : 1.5f, e[place] / 2 - 10);
                edges.get(node).put(lists[node][place], length);
                edges.get(lists[node][place]).put(node, length);
            }
        }
        tiers = new int[nodes];
        rank();
        order = IntStream.range(0, nodes)
                .boxed()
                .sorted(Comparator.comparingInt(node -> -tiers[node]))
                .toList();
        deviations = new float[nodes];
        order.forEach(this::weigh);
    }

    private void rank() {
        float[] nearest = new float[nodes];
        Arrays.fill(nearest, Float.POSITIVE_INFINITY);
        for (int r = 1; r <= nodes / 2; r++) {
            int farthest = IntStream.range(0, nodes)
                    .reduce((a, b) -> nearest[b] > nearest[a] ? b : a)
                    .orElseThrow();
            tiers[farthest] = Math.getExponent((float) Math.floorDiv(nodes, r));
            search(farthest, (node, distance) -> {
                boolean nearer = distance < nearest[node];
                nearest[node] = Math.min(nearest[node], distance);
                return nearer;
            });
        }
    }

    private void search(int start, BiPredicate<Integer, Float> goOn) {
        Map<Integer, Float> open = new TreeMap<>(Map.of(start, 0f));
        Set<Integer> done = new HashSet<>();
        while (!open.isEmpty()) {
            int node = open.keySet().stream()
                    .reduce((a, b) -> open.get(b) < open.get(a) ? b : a)
                    .orElseThrow();
            float distance = open.remove(node);
            done.add(node);
            if (goOn.test(node, distance)) {
                edges.get(node).forEach((other, length) -> {
                    if (!done.contains(other)) {
                        open.merge(other, distance + length, Math::min);
                    }
                });
            }
        }
    }

    private List<Integer> neighbors(int node) {
        return found.get(node).keySet().stream().limit(8).toList();
    }

    private void weigh(int node) {
        Map<Integer, Float> d = new LinkedHashMap<>();
        search(node, (other, distance) -> {
            if (d.size() < 20 && found.containsKey(other)) {
                d.put(other, distance);
            }
            return d.size() < 20;
        });
        found.put(node, d);
        List<Integer> near = neighbors(node);
        float[][] s = new float[3][near.size()];
        for (int sweep = 0; sweep < 12; sweep++) {
            for (int j = 0; j < near.size(); j++) {
                float dj = d.get(near.get(j));
                float rest = 1;
                for (int k = 0; k < near.size(); k++) {
                    float apart = found.get(near.get(j))
                            .getOrDefault(
                                    near.get(k),
                                    found.get(near.get(k)).getOrDefault(near.get(j), Float.POSITIVE_INFINITY));
                    rest -= (j == k ? 0 : Math.max(0, dj + d.get(near.get(k)) - apart)) * s[0][k];
                }
                s[0][j] = Math.max(0, rest) / (2 * dj + 0.25f * d.get(near.get(0)));
                s[1][j] = 1 / (dj * dj);
                s[2][j] = 1;
            }
        }
        for (int i = 0; i < 3 && !near.isEmpty(); i++) {
            float sum = 0;
            for (float weight : s[i]) {
                sum += weight;
            }
            deviations[node] = i == 0 ? (float) Math.sqrt(1 / sum) : deviations[node];
            for (int j = 0; j < near.size(); j++) {
                s[i][j] /= sum;
            }
        }
        stencils.put(node, s);
    }

    void read(Bytes payload, long[] codes) {
        long least = payload.signed();
        range = payload.count();
        amended = payload.count() == 1;
        stepAt = amended ? readLayout(payload) : IntStream.range(0, steps).toArray();
        bits = new AdaptiveIntegers(payload.section());
        points = new int[nodes][stepAt.length];
        activities = new int[nodes][stepAt.length];
        for (int node : order) {
            readNode(node);
            int point = points[node][0];
            for (int step = 0; step < steps; step++) {
                int t = ArrayUtils.indexOf(stepAt, step);
                if (t >= 0) {
                    point = points[node][t];
                } else if (isReading[node * steps + step]) {
                    point = Math.max(0, Math.min(range, point + signed()));
                }
                codes[node * steps + step] = least + point;
            }
        }
    }

    private int[] readLayout(Bytes payload) {
        int length = payload.count();
        List<Integer> positions = new ArrayList<>();
        for (int step = 0; step < steps || positions.size() < length; ) {
            int run = payload.count();
            for (int i = 0; i < run / 3; i++) {
                if (run % 3 < 2) {
                    positions.add(run % 3 == 0 ? step : -1);
                }
                step += run % 3 == 1 ? 0 : 1;
            }
        }
        return positions.stream().mapToInt(step -> step).toArray();
    }

    private void readNode(int node) {
        boolean any = IntStream.range(0, steps).anyMatch(step -> isReading[node * steps + step]);
        int shift = 0;
        readRun(node, 0);
        for (int s = Integer.highestOneBit(stepAt.length - 1); s > 0; s /= 2) {
            int[] known = known(points[node], s);
            if (amended && any && known.length >= 16) {
                shift += signed();
            }
            means.put(List.of(node, s), (Arrays.stream(known).sum() + known.length / 2) / known.length + shift);
            readRun(node, s);
        }
    }

    private static int[] known(int[] row, int s) {
        return IntStream.range(0, row.length)
                .filter(t -> s > 0 && t % (2 * s) == 0)
                .map(t -> row[t])
                .toArray();
    }

    private float known(int[] row, int t, int s) {
        return s == 0 ? 0 : row[Math.max(0, Math.min(t, (row.length - 1) / (2 * s) * 2 * s))];
    }

    /** M, C, L and O. */
    private float[] terms(int node, int t, int s) {
        float middle = 0.5f * (known(points[node], t - s, s) + known(points[node], t + s, s));
        return new float[] {
            middle,
            middle - 0.5f * (known(points[node], t - 3 * s, s) + known(points[node], t + 3 * s, s)),
            middle - means.getOrDefault(List.of(node, s), 0),
            0.5f * (known(activities[node], t - s, s) + known(activities[node], t + s, s))
        };
    }

    private void readRun(int node, int s) {
        int level = s == 0 ? 6 : Math.min(Integer.numberOfTrailingZeros(s), 5);
        int[] earlier = known(activities[node], s);
        Map<Integer, Integer> classes = new TreeMap<>();
        for (int t = s; t < stepAt.length; t += s == 0 ? stepAt.length : 2 * s) {
            int h = predict(node, t, s, level, (float) Arrays.stream(earlier).sum() / Math.max(1, earlier.length));
            if (stepAt[t] >= 0 && isReading[node * steps + stepAt[t]]) {
                boolean cut = IntStream.of(t - 3 * s, t - s, t + s, t + 3 * s)
                        .anyMatch(u -> u >= 0 && u < stepAt.length && stepAt[u] < 0);
                classes.put(t, cut ? 64 : h);
            }
        }
        if (amended && !classes.isEmpty()) {
            disturbed = bit("run " + disturbed);
            classes.replaceAll((t, h) -> disturbed ? 64 : h);
        }
        List<String> stretch = new ArrayList<>();
        classes.forEach((t, h) -> {
            String name = level + " " + h;
            boolean one = bits.fineBit(contexts.probability(name)) == 1;
            if (!one) {
                stretch.add(name);
            }
            if (one || stretch.size() == 64) {
                stretch.forEach(zero -> contexts.count(zero, false));
                stretch.clear();
            }
            if (one) {
                contexts.count(name, true);
                move(node, t, h);
            }
        });
        stretch.forEach(zero -> contexts.count(zero, false));
    }

    /** Sets the cell to its prediction, and returns its class. */
    private int predict(int node, int t, int s, int level, float meanActivity) {
        float[] w = weights[4 * level + Math.min(tiers[node], 3)];
        float[][] stencil = stencils.get(node);
        float[] own = terms(node, t, s);
        float detail = 0;
        float around = 0;
        List<Integer> near = neighbors(node);
        for (int j = 0; j < near.size(); j++) {
            float[] other = terms(near.get(j), t, s);
            float[] rows = {points[near.get(j)][t] - other[0], other[1], other[2]};
            for (int i = 0; i < 3; i++) {
                detail += (w[3 * i] * stencil[0][j] + w[3 * i + 1] * stencil[1][j] + w[3 * i + 2] * stencil[2][j])
                        * rows[i];
            }
            around += stencil[1][j] * activities[near.get(j)][t];
        }
        detail = detail + w[9] * own[1] + w[10] * own[2];
        float scale = w[11]
                + w[12] * meanActivity
                + w[13] * deviations[node]
                + w[14] * around
                + w[15] * own[3]
                + w[16] * (1f / m) * Math.abs(own[1])
                + w[17]
                        / (order.indexOf(node) + 1)
                        * Arrays.stream(activities).mapToInt(row -> row[t]).sum()
                + w[18] * (1f / m) * Math.abs(detail);
        points[node][t] = (int) Math.rint(Math.max(0, Math.min(range, own[0] + (detail + 17f / 4096))));
        return Math.max(0, Math.min(63, (Float.floatToRawIntBits(scale) >> 20) - 984));
    }

    private void move(int node, int t, int h) {
        long size;
        if (bit("escape " + (h == 64))) {
            size = 1L + natural();
        } else {
            int q = 1;
            while (q <= 12 && bit("larger " + q + " " + h / 2)) {
                q++;
            }
            size = (long) m * (q > 12 ? q + natural() : q);
        }
        activities[node][t] = (int) Math.min(8, (size + m / 2) / m);
        points[node][t] =
                (int) Math.max(0, Math.min(range, points[node][t] + (bits.fineBit(32_768) == 1 ? -size : size)));
    }

    private int signed() {
        int size = natural();
        return size > 0 && bits.fineBit(32_768) == 1 ? -size : size;
    }

    private int natural() {
        int length = 0;
        while (length < 24 && bit("length " + length)) {
            length++;
        }
        int v = 1;
        for (int i = 0; i < length; i++) {
            v = 2 * v + bits.fineBit(32_768);
        }
        return v - 1;
    }

    private boolean bit(String name) {
        boolean bit = bits.fineBit(contexts.probability(name)) == 1;
        contexts.count(name, bit);
        return bit;
    }
}

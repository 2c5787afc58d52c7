package org.armagraph.codec.joint.inloop;

import static org.armagraph.codec.joint.inloop.InLoopModel.TERMS;
import static org.armagraph.codec.joint.inloop.NodeHierarchy.STENCILS;

import java.util.Arrays;
import java.util.List;
import org.armagraph.codec.joint.wavefront.FeatureKernels;

/**
 * Predicts the cells of a node from coarse to fine. A <em>run</em> is those at the odd multiples of a spacing s, once the
 * even ones are known. With y the known points of a node,
 *
 * <pre>
 *  M = (y[t − s] + y[t + s]) / 2           the linear interpolation
 *  C = M − (y[t − 3s] + y[t + 3s]) / 2     the cubic term
 *  L = M − the mean of y                   the level
 *  D = y[t] − M                            the detail, known once the cell is coded
 * </pre>
 *
 * The prediction is M plus a weighted sum of the node's own C and L, and of its neighbours' D, C and L under each stencil
 * of the {@link NodeHierarchy}. The scale, which is the expected error, is a second weighted sum. A node's rows hold its
 * runs one after the other, so the sums over neighbours are vectorised along time.
 */
final class Interpolator {
    /** The rows that later nodes read. Activity is the size of an index. */
    private static final int DETAIL = 0;

    private static final int CUBIC = 1;
    private static final int LEVEL = 2;
    private static final int ACTIVITY = 3;
    private static final int ROWS = 4;

    /** Adding this and taking it off again rounds a float below 2²² to a whole number. */
    private static final float ROUNDER = 0x1.8p23f;

    /** M often lies halfway. Rounding that to even would depend on the block's least code, which an amendment may change. */
    private static final float TIE_BREAKER = 0x1.1p-8f;

    /** The point at each position of the node in hand. A cell has its prediction until it is {@linkplain #move moved}. */
    final float[] points;

    /** For each cell of the run in hand: M, the prediction less M, and the scale, which is in steps of the quantiser. */
    final float[] middle;

    final float[] detail;
    final float[] scale;

    /** The mean that L is taken from. */
    float mean;

    private final NodeHierarchy hierarchy;
    private final FeatureKernels kernels;
    private final FeatureKernels.Sum sum = new FeatureKernels.Sum();
    private final FeatureKernels.Sum stencilSum = new FeatureKernels.Sum();
    private final int length;
    private final float perStep;
    private final float range;
    private final float[] rows;
    private final float[] activities;

    /** In the order of a row: the neighbours' mean activity, and the sum of that of all nodes so far. */
    private final float[] neighborActivity;

    private final float[] totalActivity;
    private final float[] weights = new float[InLoopModel.WEIGHTS];

    /** The node in hand: its number, its place in the order from 1, where its rows start, and its activity so far. */
    private int node;

    private int entered;
    private int own;
    private int activitySum;

    /** The run in hand: its spacing, where it starts in a row, its cells, and the mean activity before it. */
    private int spacing;

    private int start;
    private int cells;
    private float meanActivity;

    /** For rows of {@code length} positions, whose points go from 0 to {@code range} and {@code step} to an index. */
    Interpolator(NodeHierarchy hierarchy, int length, int step, int range, FeatureKernels kernels) {
        this.hierarchy = hierarchy;
        this.kernels = kernels;
        this.length = length;
        this.perStep = 1f / step;
        this.range = (float) range;
        this.rows = new float[hierarchy.bufferCount * ROWS * length + FeatureKernels.OVERRUN];
        this.points = new float[length];
        this.activities = new float[length];
        this.neighborActivity = new float[length + FeatureKernels.OVERRUN];
        this.totalActivity = new float[length];
        this.middle = new float[length];
        this.detail = new float[length + FeatureKernels.OVERRUN];
        this.scale = new float[length];
    }

    /** The name of a term of the prediction, for export. */
    static String label(int term) {
        List<String> rows = List.of("detail", "cubic", "level");
        return term < 3 * STENCILS
                ? List.of("kriged_", "near_", "mean_").get(term % STENCILS) + rows.get(term / STENCILS)
                : rows.get(term - 3 * STENCILS + CUBIC);
    }

    private int row(int of, int row) {
        return (hierarchy.buffers[of] * ROWS + row) * length;
    }

    /** Starts on a node, of which nothing is known. */
    void enter(int next) {
        node = next;
        entered++;
        own = row(node, 0);
        points[0] = 0;
        mean = 0;
        activitySum = 0;
        start = 0;
        cells = 0;
        Arrays.fill(activities, 0);
        Arrays.fill(rows, row(node, ACTIVITY), row(node, ACTIVITY) + length, 0);
        gather(ACTIVITY, 1, 0, length, neighborActivity);
    }

    /** The mean of the neighbours' rows under a stencil. */
    private void gather(int row, int stencil, int from, int count, float[] out) {
        int[] neighbors = hierarchy.neighbors[node];
        stencilSum.start(0);
        for (int k = 0; k < neighbors.length; k++) {
            stencilSum.add(row(neighbors[k], row), hierarchy.stencils[node][stencil][k]);
        }
        kernels.combine(rows, stencilSum, from, count, out);
    }

    /** Takes the stored weights of a group, for the runs that follow. */
    void weigh(int[] stored) {
        for (int k = 0; k < weights.length; k++) {
            weights[k] = stored[k] * (1f / InLoopModel.UNIT);
        }
        int[] neighbors = hierarchy.neighbors[node];
        float[][] stencils = hierarchy.stencils[node];
        sum.start(0);
        for (int k = 0; k < neighbors.length; k++) {
            int first = row(neighbors[k], DETAIL);
            float a = stencils[0][k];
            float b = stencils[1][k];
            float c = stencils[2][k];
            for (int row = DETAIL, at = 0; row <= LEVEL; row++, at += STENCILS) {
                sum.add(first + row * length, weights[at] * a + weights[at + 1] * b + weights[at + 2] * c);
            }
        }
    }

    /** Predicts the next run, and returns its number of cells. A spacing of 0 stands for position 0. */
    int predict(int nextSpacing) {
        spacing = nextSpacing;
        start += cells;
        cells = spacing == 0 ? 1 : (length - 1) / spacing + 1 - start;
        meanActivity = (float) activitySum / Math.max(1, start);
        kernels.combine(rows, sum, start, cells, detail);
        interpolate();
        complete();
        return cells;
    }

    /** Sets M and C, and the scale to the mean activity at t ± s. A position beyond the block reads the nearest known one. */
    private void interpolate() {
        int stride = 2 * spacing;
        int last = Math.max(0, start - 1) * stride;
        int cubics = own + CUBIC * length + start;
        float farBefore = points[0];
        float before = farBefore;
        float after = points[Math.min(stride, last)];
        for (int j = 0, t = 0; j < cells; j++, t += stride) {
            float farAfter = points[Math.min(t + 2 * stride, last)];
            float between = 0.5f * (before + after);
            middle[j] = between;
            rows[cubics + j] = between - 0.5f * (farBefore + farAfter);
            scale[j] = 0.5f * (activities[t] + activities[Math.min(t + stride, last)]);
            farBefore = before;
            before = after;
            after = farAfter;
        }
    }

    /** Adds the node's own terms to both sums, and gives each cell its prediction. */
    private void complete() {
        float byCubic = weights[TERMS - 2];
        float byLevel = weights[TERMS - 1];
        float constant = weights[TERMS] + weights[TERMS + 1] * meanActivity + weights[TERMS + 2] * deviation();
        float byNeighbors = weights[TERMS + 3];
        float byOuter = weights[TERMS + 4];
        float byBend = weights[TERMS + 5] * perStep;
        float byAll = weights[TERMS + 6] / entered;
        float byDetail = weights[TERMS + 7] * perStep;
        int at = own + start;
        for (int j = 0, t = spacing; j < cells; j++, t += 2 * spacing) {
            float cubic = rows[at + CUBIC * length + j];
            float level = middle[j] - mean;
            float expected = detail[j] + byCubic * cubic + byLevel * level;
            float point = clamp(middle[j] + (expected + TIE_BREAKER)) + ROUNDER - ROUNDER;
            detail[j] = expected;
            points[t] = point;
            rows[at + j] = point - middle[j];
            rows[at + LEVEL * length + j] = level;
            scale[j] = constant
                    + byNeighbors * neighborActivity[start + j]
                    + byOuter * scale[j]
                    + byBend * Math.abs(cubic)
                    + byAll * totalActivity[start + j]
                    + byDetail * Math.abs(expected);
        }
    }

    /** Without {@link Math#min}, which is slow in its care for the sign of zero. NaN goes to 0. */
    private float clamp(float point) {
        return point > 0 ? (point < range ? point : range) : 0;
    }

    private float deviation() {
        return (float) Math.sqrt(hierarchy.variances[node]);
    }

    /** The position of a cell of the run. */
    int position(int cell) {
        return (2 * cell + 1) * spacing;
    }

    long sumOfRun() {
        double total = 0;
        for (int j = 0, t = spacing; j < cells; j++, t += 2 * spacing) {
            total += points[t];
        }
        return (long) total;
    }

    /** Gives a cell of the run a point other than its prediction. */
    void move(int cell, int point, int activity) {
        points[position(cell)] = (float) point;
        activities[position(cell)] = (float) activity;
        rows[own + start + cell] = (float) point - middle[cell];
        rows[own + ACTIVITY * length + start + cell] = (float) activity;
        activitySum += activity;
        totalActivity[start + cell] += (float) activity;
    }

    /** For the fit: each term of the run just predicted, in the order of the weights and in steps. */
    float[][] terms() {
        float[][] terms = new float[InLoopModel.WEIGHTS][cells + FeatureKernels.OVERRUN];
        for (int k = 0; k < 3 * STENCILS; k++) {
            gather(k / STENCILS, k % STENCILS, start, cells, terms[k]);
        }
        int last = Math.max(0, start - 1) * 2 * spacing;
        for (int j = 0; j < cells; j++) {
            terms[TERMS - 2][j] = rows[own + CUBIC * length + start + j];
            terms[TERMS - 1][j] = rows[own + LEVEL * length + start + j];
            for (int k = 0; k < TERMS; k++) {
                terms[k][j] *= perStep;
            }
            terms[TERMS][j] = 1;
            terms[TERMS + 1][j] = meanActivity;
            terms[TERMS + 2][j] = deviation();
            terms[TERMS + 3][j] = neighborActivity[start + j];
            terms[TERMS + 4][j] =
                    0.5f * (activities[position(j) - spacing] + activities[Math.min(position(j) + spacing, last)]);
            terms[TERMS + 5][j] = Math.abs(terms[TERMS - 2][j]);
            terms[TERMS + 6][j] = totalActivity[start + j] / entered;
            terms[TERMS + 7][j] = Math.abs(detail[j]) * perStep;
        }
        return terms;
    }
}

package org.armagraph.filter.interpolate;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.armagraph.linalg.SparseMatrix;

/**
 * Each node's count, mean and spread, and the usual time step, summed over blocks by the update of Chan et al. (1979).
 */
public final class Moments implements Serializable {
    private final double unit;
    private final long[] counts;
    private final double[] means;
    private final double[] squares;

    // By node, the sum and the number of the magnitudes of changes from one step to the next.
    private final double[] changes;
    private final long[] changeCounts;

    private double logIntervals;
    private long intervals;
    private long totalSteps;
    private double min = Double.POSITIVE_INFINITY;
    private double max = Double.NEGATIVE_INFINITY;

    // The shortest time step, and how often it occurs.
    private long shortest = Long.MAX_VALUE;
    private long shortestCount;

    /** Sums for readings of at most the given magnitude, by which they are divided so that no square overflows. */
    public Moments(int nodes, double magnitude) {
        unit = Math.scalb(1.0, Math.max(Double.MIN_EXPONENT, Math.getExponent(magnitude)));
        counts = new long[nodes];
        means = new double[nodes];
        squares = new double[nodes];
        changes = new double[nodes];
        changeCounts = new long[nodes];
    }

    public Moments add(SignalWindow block) {
        int steps = block.steps();
        totalSteps += steps;
        for (int node = 0; node < counts.length; node++) {
            for (int cell = node * steps; cell < (node + 1) * steps; cell++) {
                if (!Double.isNaN(block.values()[cell])) {
                    add(node, 1, block.values()[cell] / unit, 0);
                    min = Math.min(min, block.values()[cell]);
                    max = Math.max(max, block.values()[cell]);
                    if (cell > node * steps && !Double.isNaN(block.values()[cell - 1])) {
                        changes[node] += Math.abs(block.values()[cell] / unit - block.values()[cell - 1] / unit);
                        changeCounts[node]++;
                    }
                }
            }
        }
        for (int step = 1; step < steps; step++, intervals++) {
            logIntervals += Math.log(SignalWindow.elapsed(block.times()[step - 1], block.times()[step]));
            addStep(block.times()[step] - block.times()[step - 1], 1);
        }
        return this;
    }

    public Moments merge(Moments other) {
        for (int node = 0; node < counts.length; node++) {
            if (other.counts[node] > 0) {
                add(node, other.counts[node], other.means[node], other.squares[node]);
                changes[node] += other.changes[node];
                changeCounts[node] += other.changeCounts[node];
            }
        }
        logIntervals += other.logIntervals;
        intervals += other.intervals;
        totalSteps += other.totalSteps;
        min = Math.min(min, other.min);
        max = Math.max(max, other.max);
        addStep(other.shortest, other.shortestCount);
        return this;
    }

    private void addStep(long length, long count) {
        if (length > 0 && length <= shortest) {
            shortestCount = count + (length == shortest ? shortestCount : 0);
            shortest = length;
        }
    }

    private void add(int node, long count, double mean, double square) {
        double distance = mean - means[node];
        double share = (double) count / (counts[node] + count);
        squares[node] += square + distance * distance * share * counts[node];
        means[node] += distance * share;
        counts[node] += count;
    }

    /** The finite readings of a node. */
    public long count(int node) {
        return counts[node];
    }

    public double min() {
        return min;
    }

    public double max() {
        return max;
    }

    public long steps() {
        return totalSteps;
    }

    public long gaps() {
        return totalSteps * counts.length - Arrays.stream(counts).sum();
    }

    /** The mean of each node, or NaN if it has no reading. */
    double[] means() {
        double[] result = new double[counts.length];
        Arrays.setAll(result, node -> counts[node] == 0 ? Double.NaN : means[node] * unit);
        return result;
    }

    /** By node, its one value if it has at least this many readings and they are all equal; else NaN. */
    public double[] constants(long leastReadings) {
        double[] result = means();
        Arrays.setAll(
                result,
                node -> counts[node] >= leastReadings && squares[node] == 0 && changes[node] == 0
                        ? result[node]
                        : Double.NaN);
        return result;
    }

    /**
     * By node, the standard error of its mean level. It is 0 for a node with readings. A node with none takes its level
     * from its neighbours, so it gets the root mean square by which that misses the levels that are known.
     */
    public double[] levelErrors(SparseMatrix adjacency) {
        SparseMatrix known = adjacency.map((row, column, weight) -> row != column && counts[column] > 0 ? weight : 0);
        double[] weights = known.rowSums();
        double[] sums = known.multiply(means);
        double miss = IntStream.range(0, counts.length)
                .filter(node -> counts[node] > 0 && weights[node] > 0)
                .mapToDouble(node -> Math.pow(means[node] - sums[node] / weights[node], 2))
                .average()
                .orElse(Double.NaN);
        double error = Double.isFinite(miss) ? Math.sqrt(miss) * unit : spread();
        return Arrays.stream(counts).mapToDouble(count -> count > 0 ? 0 : error).toArray();
    }

    /** The root mean square of the readings about their nodes' means. It is positive even if they are constant. */
    public double spread() {
        double pooled =
                Math.sqrt(Arrays.stream(squares).sum() / Arrays.stream(counts).sum());
        return pooled > 0 ? Math.max(Double.MIN_NORMAL, pooled * unit) : unit;
    }

    /**
     * Each node's standard deviation, shrunk towards {@link #spread} as if by one more reading, or NaN if it has none.
     */
    double[] spreads() {
        double common = spread();
        double[] result = new double[counts.length];
        Arrays.setAll(result, node -> {
            double own = Math.sqrt(squares[node] / counts[node]) * unit;
            return own + (common - own) / counts[node];
        });
        return result;
    }

    /**
     * The roughness of each node: the mean of |x(t) − x(t − 1)|, shrunk towards that of all nodes as if by five more
     * steps. It is positive even if the readings are constant.
     */
    public double[] roughness() {
        double pooled = Arrays.stream(changes).sum()
                / (double) Arrays.stream(changeCounts).sum();
        double common = pooled > 0 ? pooled : spread() / unit;
        double[] result = new double[counts.length];
        Arrays.setAll(
                result,
                node -> Math.max(
                        Double.MIN_NORMAL,
                        Math.max(common / 100, (changes[node] + 5 * common) / (double) (changeCounts[node] + 5))
                                * unit));
        return result;
    }

    /** The geometric mean of the time steps, which a few long breaks hardly move. */
    double step() {
        return intervals == 0 ? 1 : Math.exp(logIntervals / intervals);
    }

    /** The shortest time step if most steps have that length, as on a regular clock; else 0. */
    public long regularStep() {
        return 2 * shortestCount > intervals ? shortest : 0;
    }

    /** The step of a regular clock, or else the geometric mean. */
    public double usualStep() {
        return regularStep() > 0 ? (double) shortest : step();
    }
}

package org.armagraph.table;

import java.util.Arrays;
import org.apache.commons.math3.util.ArithmeticUtils;
import org.jspecify.annotations.Nullable;

/** The coarsest even grid that holds some times: {@code origin + stride * index}, with indices from 0 to {@code top}. */
final class Lattice {
    final long origin;
    final long stride;

    /** Negative if the times lie too far apart for a long; indices then wrap around, with a stride of 1. */
    final long top;

    private final double inverse;

    /** The lattice of {@code times[from..to)}, which is not empty. */
    Lattice(long[] times, int from, int to) {
        long min = times[from];
        long max = min;
        for (int i = from; i < to; i++) {
            min = Math.min(min, times[i]);
            max = Math.max(max, times[i]);
        }
        long step = max - min > 0 ? max - min : 1;
        double reciprocal = 1.0 / step;
        for (int i = from; i < to && step > 1; i++) {
            long offset = times[i] - min;
            if (((long) (offset * reciprocal + 0.5)) * step != offset) {
                step = ArithmeticUtils.gcd(step, offset);
                reciprocal = 1.0 / step;
            }
        }
        origin = min;
        stride = step;
        inverse = reciprocal;
        top = (max - min) / step;
    }

    /** Multiplies instead of dividing, and checks the result. */
    long index(long time) {
        long offset = time - origin;
        long guess = (long) (offset * inverse + 0.5);
        return guess * stride == offset ? guess : offset / stride;
    }

    /**
     * The distinct values of {@code times[from..to)} in order. If {@code ranks} is given, it gets the place of each time
     * among them, from index 0.
     */
    static long[] distinct(long[] times, int from, int to, int @Nullable [] ranks) {
        Lattice lattice = new Lattice(times, from, to);
        if (lattice.top < 0 || lattice.top / 64 > to - from) {
            return distinctBySorting(times, from, to, ranks);
        }
        long[] bits = new long[(int) (lattice.top >>> 6) + 1];
        for (int i = from; i < to; i++) {
            long index = lattice.index(times[i]);
            bits[(int) (index >>> 6)] |= 1L << index;
        }
        int[] before = new int[bits.length + 1];
        for (int word = 0; word < bits.length; word++) {
            before[word + 1] = before[word] + Long.bitCount(bits[word]);
        }
        long[] distinct = new long[before[bits.length]];
        for (int word = 0, next = 0; word < bits.length; word++) {
            for (long rest = bits[word]; rest != 0; rest &= rest - 1) {
                distinct[next++] = lattice.origin + lattice.stride * (64L * word + Long.numberOfTrailingZeros(rest));
            }
        }
        for (int i = from; ranks != null && i < to; i++) {
            long index = lattice.index(times[i]);
            int word = (int) (index >>> 6);
            ranks[i - from] = before[word] + Long.bitCount(bits[word] & ((1L << index) - 1));
        }
        return distinct;
    }

    private static long[] distinctBySorting(long[] times, int from, int to, int @Nullable [] ranks) {
        long[] sorted = Arrays.copyOfRange(times, from, to);
        Arrays.sort(sorted);
        int count = 1;
        for (long time : sorted) {
            if (time != sorted[count - 1]) {
                sorted[count++] = time;
            }
        }
        for (int i = from; ranks != null && i < to; i++) {
            ranks[i - from] = Arrays.binarySearch(sorted, 0, count, times[i]);
        }
        return Arrays.copyOf(sorted, count);
    }
}

package org.armagraph.table.rows;

import java.io.Serializable;
import java.util.Arrays;
import java.util.function.LongUnaryOperator;

/**
 * An immutable sorted set of times, stored as runs of equal gaps, so that a regular clock of any length takes a few
 * bytes. Gaps are unsigned, and the first counts from {@link Long#MIN_VALUE}.
 */
public final class TimeSet implements Serializable {
    public static final TimeSet EMPTY = new Builder().build();

    private final byte[] runs;
    private final long size;
    private final long last;

    private TimeSet(byte[] runs, long size, long last) {
        this.runs = runs;
        this.size = size;
        this.last = last;
    }

    /** The set of strictly increasing times. */
    public static TimeSet of(long[] times) {
        Builder set = new Builder();
        for (long time : times) {
            set.add(time, 0, 1);
        }
        return set.build();
    }

    public long size() {
        return size;
    }

    public long first() {
        return new Cursor().time;
    }

    public long last() {
        return last;
    }

    /** The storage taken, which is also the cost of a union. */
    public int bytes() {
        return runs.length;
    }

    /** The set under a strictly increasing function. */
    public TimeSet map(LongUnaryOperator function) {
        Builder set = new Builder();
        for (Cursor cursor = new Cursor(); cursor.left > 0; cursor.skip(1)) {
            set.add(function.applyAsLong(cursor.time), 0, 1);
        }
        return set.build();
    }

    public TimeSet union(TimeSet other) {
        Builder set = new Builder();
        Cursor a = new Cursor();
        Cursor b = other.new Cursor();
        while (a.left > 0 || b.left > 0) {
            Cursor early = b.left == 0 || (a.left > 0 && a.time <= b.time) ? a : b;
            Cursor late = early == a ? b : a;
            boolean level = late.left > 0 && early.time == late.time;
            long count = level
                    ? (a.gap == b.gap ? Math.min(a.left, b.left) : 1)
                    : late.left == 0 ? early.left : early.countBefore(late.time);
            set.add(early.time, early.gap, count);
            early.skip(count);
            if (level) {
                late.skip(count);
            }
        }
        return set.build();
    }

    /** The first times of {@code parts} runs whose sizes differ by at most one. */
    public long[] divide(int parts) {
        long[] starts = new long[parts];
        Cursor cursor = new Cursor();
        for (int part = 0; part < parts; part++) {
            starts[part] = cursor.time;
            cursor.skip(size / parts + (part < size % parts ? 1 : 0));
        }
        return starts;
    }

    /** How many of the times fall in each span. */
    public long[] counts(Spans spans) {
        long[] counts = new long[spans.count()];
        for (Cursor cursor = new Cursor(); cursor.left > 0; ) {
            int span = spans.indexOf(cursor.time);
            long count = span + 1 == counts.length ? cursor.left : cursor.countBefore(spans.start(span + 1));
            if (span >= 0) {
                counts[span] += count;
            }
            cursor.skip(count);
        }
        return counts;
    }

    private final class Cursor {
        long time = Long.MIN_VALUE;
        long gap;

        /** The times of this run from the current one on, or 0 at the end of the set. */
        long left;

        private int at;

        Cursor() {
            nextRun();
        }

        long countBefore(long later) {
            if (left == 1) {
                return 1;
            }
            long more = Long.divideUnsigned(later - time - 1, gap);
            return Long.compareUnsigned(more, left) < 0 ? more + 1 : left;
        }

        void skip(long count) {
            long rest = count;
            while (left > 0 && rest >= left) {
                rest -= left;
                time += gap * (left - 1);
                nextRun();
            }
            if (left > 0) {
                time += gap * rest;
                left -= rest;
            }
        }

        private void nextRun() {
            left = 0;
            if (at < runs.length) {
                gap = read();
                left = read();
                time += gap;
            }
        }

        private long read() {
            long value = 0;
            for (int shift = 0; ; shift += 7) {
                byte next = runs[at++];
                value |= (next & 0x7FL) << shift;
                if (next >= 0) {
                    return value;
                }
            }
        }
    }

    private static final class Builder {
        private byte[] runs = new byte[64];
        private int length;
        private long size;
        private long last = Long.MIN_VALUE;
        private long runGap;
        private long runCount;

        void add(long first, long gap, long count) {
            extend(first - last, 1);
            if (count > 1) {
                extend(gap, count - 1);
            }
            last = first + gap * (count - 1);
            size += count;
        }

        private void extend(long gap, long count) {
            if (gap != runGap) {
                endRun();
            }
            runGap = gap;
            runCount += count;
        }

        private void endRun() {
            if (runCount > 0) {
                runs = length + 20 > runs.length ? Arrays.copyOf(runs, Math.addExact(length, length)) : runs;
                write(runGap);
                write(runCount);
                runCount = 0;
            }
        }

        private void write(long value) {
            long rest = value;
            for (; rest >>> 7 != 0; rest >>>= 7) {
                runs[length++] = (byte) (rest | 0x80);
            }
            runs[length++] = (byte) rest;
        }

        TimeSet build() {
            endRun();
            return new TimeSet(Arrays.copyOf(runs, length), size, last);
        }
    }
}

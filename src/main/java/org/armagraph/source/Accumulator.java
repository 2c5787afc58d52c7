package org.armagraph.source;

import org.armagraph.archive.ValueSummary;
import org.armagraph.source.Aggregate.Reduction;
import org.jspecify.annotations.Nullable;

/** The running state of one aggregate in one group. Times and sums of integers are kept as longs. */
final class Accumulator {
    private final Aggregate aggregate;
    private long count;
    private double real;
    private long whole;

    Accumulator(Aggregate aggregate) {
        this.aggregate = aggregate;
    }

    /** Adds at least one row, with times from {@code first} to {@code last}. */
    void addRows(long rows, long first, long last) {
        boolean least = aggregate.reduction() == Reduction.MIN;
        long time = least ? first : last;
        whole = count == 0 ? time : least ? Math.min(whole, time) : Math.max(whole, time);
        count += rows;
    }

    void addValues(ValueSummary values) {
        if (values.count() == 0) {
            return;
        }
        // Double.compare puts NaN above every number, as Spark does.
        real = switch (aggregate.reduction()) {
            case MIN -> count == 0 || Double.compare(values.min(), real) < 0 ? values.min() : real;
            case MAX -> count == 0 || Double.compare(values.max(), real) > 0 ? values.max() : real;
            case SUM, COUNT -> real + values.sum();
        };
        whole += (long) values.sum();
        count += values.count();
    }

    /** In Spark's internal form. */
    @Nullable
    Object result() {
        if (aggregate.reduction() == Reduction.COUNT) {
            return count;
        }
        if (count == 0) {
            return null;
        }
        if (aggregate.reduction() == Reduction.SUM && aggregate.type().isFloating()) {
            return real;
        }
        return aggregate.reduction() == Reduction.SUM || aggregate.column() == Aggregate.ROWS
                ? aggregate.internal(whole)
                : aggregate.internal(real);
    }
}

package org.armagraph.table;

import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.stream.Stream;
import org.armagraph.BadInputException;

/** What a table's times are. Each is held as a long: a step, or a count of days or smaller units since 1970. */
public enum TimeType {
    INT_STEP(0, "integer steps"),
    STEP(0, "integer steps"),
    DATE(86_400_000_000_000L, "dates"),
    /** Microseconds on a clock of no stated zone. */
    LOCAL(1000, "times without a zone"),
    /** Microseconds in UTC. */
    INSTANT(1000, "times with a zone"),
    LOCAL_NANOS(1, "nanosecond times without a zone"),
    INSTANT_NANOS(1, "nanosecond times with a zone");

    static final long BILLION = 1_000_000_000;

    private final long nanos;
    private final String description;

    TimeType(long nanos, String description) {
        this.nanos = nanos;
        this.description = description;
    }

    /** The length of one unit in nanoseconds, or 0 for steps. */
    public long nanos() {
        return nanos;
    }

    /** A plural for messages, such as "dates". */
    public String description() {
        return description;
    }

    /** Whether equal longs mean equal times in both types. */
    public boolean sameClock(TimeType other) {
        return nanos == other.nanos && isZoned() == other.isZoned();
    }

    public boolean isZoned() {
        return this == INSTANT || this == INSTANT_NANOS;
    }

    public TimeType zoned() {
        return this == LOCAL ? INSTANT : this == LOCAL_NANOS ? INSTANT_NANOS : this;
    }

    /** Whether both are timestamps on one clock, one in microseconds and the other in nanoseconds. */
    public boolean differsInUnitOnly(TimeType other) {
        return nanos != other.nanos
                && isZoned() == other.isZoned()
                && Stream.of(this, other).allMatch(type -> type.nanos > 0 && type != DATE);
    }

    /** A time in the type of an archive, which {@linkplain #differsInUnitOnly differs in its unit}. It must be exact there. */
    public long convert(long time, TimeType archive) {
        boolean finer = archive.nanos < nanos;
        long ratio = finer ? nanos / archive.nanos : archive.nanos / nanos;
        if (finer ? Math.abs(time) > Long.MAX_VALUE / ratio : time % ratio != 0) {
            throw new BadInputException("the time " + format(time) + " does not fit the archive's "
                    + (finer ? "nanoseconds, which run from 1677 to 2262. Correct it" : "microseconds. Round it")
                    + ", or start a new archive.");
        }
        return finer ? time * ratio : time / ratio;
    }

    /** The time in ISO 8601, or the step. */
    public String format(long time) {
        if (nanos == 0) {
            return Long.toString(time);
        }
        if (this == DATE) {
            return LocalDate.ofEpochDay(time).toString();
        }
        long perSecond = BILLION / nanos;
        int fraction = (int) (Math.floorMod(time, perSecond) * nanos);
        LocalDateTime clock = LocalDateTime.ofEpochSecond(Math.floorDiv(time, perSecond), fraction, ZoneOffset.UTC);
        return clock + (clock.getSecond() == 0 && fraction == 0 ? ":00" : "") + (isZoned() ? "Z" : "");
    }

    /** The last unit that starts at or before a moment. Throws ArithmeticException if a long cannot hold it. */
    public long floor(long second, int nano) {
        return this == DATE
                ? Math.floorDiv(second, 86_400)
                : Math.addExact(Math.multiplyExact(second, BILLION / nanos), nano / nanos);
    }
}

package org.armagraph.table.infer;

/** Something seen in a cell that bears on how other cells of its table are to be read. */
public enum FormatEvidence {
    DECIMAL_POINT,
    DECIMAL_COMMA,
    /** 1.234, which is a thousand and more if the decimal mark is a comma. */
    POINT_OR_THOUSANDS,
    /** The same between semicolons, which go with decimal commas too often to assume a point. */
    POINT_AMONG_SEMICOLONS,
    COMMA_OR_THOUSANDS,
    /** An integer that a long holds and a double may not. */
    LONG_INTEGER,
    NOT_LONG,

    DAY_FIRST,
    MONTH_FIRST,
    DAY_OR_MONTH,
    CALENDAR,
    TIME_OF_DAY,
    OFFSET,
    NO_OFFSET,
    NANOSECONDS,
    /** An integer that can only be a step. */
    STEP,
    COMPACT,
    /** An integer that starts as a compact time and is not one. */
    NEARLY_COMPACT,
    EPOCH_SECONDS,
    EPOCH_MILLISECONDS,
    EPOCH_MICROSECONDS,
    EPOCH_NANOSECONDS,

    /** A row that cannot be understood without those before it. */
    NEEDS_WHOLE_FILE,

    /** A row that {@code --where} left out. */
    UNWANTED_ROW,
    /** A time with an end, of which the start was read. */
    INTERVAL,
    /** A number with more digits than its double gives back. */
    ROUNDED,
    /** A line among the data that was passed over: a comment, or a repeated title. */
    COMMENT,
    FOOTER;

    @SuppressWarnings("EnumOrdinal") // The bits never outlive a run.
    long bit() {
        return 1L << ordinal();
    }
}

package org.armagraph.codec;

/** A value that readings take far more often than a smooth distribution would say. */
enum Anchor {
    NONE,
    /** The node's last reading: sensors that stick, saturate or report only on change. */
    PREVIOUS,
    /** Zero: counts, rainfall, sunshine. */
    ZERO;

    /** A change that no valid code makes. */
    static final long NOWHERE = Long.MIN_VALUE;

    /** The change from {@code level} that lands on the anchor, where {@code zero} is the level of the value 0. */
    long change(long level, long zero) {
        return this == PREVIOUS ? 0 : this == ZERO ? zero - level : NOWHERE;
    }
}

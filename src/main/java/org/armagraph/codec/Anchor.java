package org.armagraph.codec;

/** A value that readings take far more often than a smooth distribution would say. */
enum Anchor {
    NONE,
    /** The node's last reading: sensors that stick, saturate or report only on change. */
    PREVIOUS,
    /** Zero: counts, rainfall, sunshine. */
    ZERO;

    /** The change from {@code level} that lands on the anchor, where {@code zero} is the level of the value 0. */
    long change(long level, long zero) {
        // Without an anchor: so far away that no change of a valid code comes near it.
        return this == PREVIOUS ? 0 : this == ZERO ? zero - level : -1L << 61;
    }
}

package org.armagraph.codec;

import java.util.List;

/** A value that readings take far more often than a smooth distribution would say. */
enum Anchor {
    NONE,
    /** The node's last reading: sensors that stick, saturate or report only on change. */
    PREVIOUS,
    /** Zero: counts, rainfall, sunshine. */
    ZERO;

    /** The anchors by their stored number. */
    static final List<Anchor> ALL = List.of(NONE, PREVIOUS, ZERO);

    /** How much of the last reading a move to the anchor takes back. */
    int pull() {
        return this == ZERO ? 1 : 0;
    }
}

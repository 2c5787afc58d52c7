package org.armagraph.codec;

/** How far one of the {@link Lanes} has come with its node. */
final class Track {
    final Lanes lanes;
    final int lane;
    final NodeSums sums;

    /** The node, how many were passed before it, and its first cell. */
    int node;

    int turn;
    int firstCell;

    /** False before the lane's first node and after its last. */
    boolean busy;

    /** The steps of the leg in hand. */
    int from;

    int to;

    /** The exact level of the last reading. The part that knows the readings keeps this up to date. */
    long level;

    Track(Lanes lanes, int lane, NodeSums sums) {
        this.lanes = lanes;
        this.lane = lane;
        this.sums = sums;
    }

    int length() {
        return to - from;
    }
}

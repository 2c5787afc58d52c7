package org.armagraph.codec;

import java.io.Serializable;

/** The place of a block in a table: which span of time, and which tile of nodes. Keys sort by span, then tile. */
public record BlockKey(int span, int tile) implements Comparable<BlockKey>, Serializable {
    @Override
    public int compareTo(BlockKey other) {
        return span != other.span ? Integer.compare(span, other.span) : Integer.compare(tile, other.tile);
    }
}

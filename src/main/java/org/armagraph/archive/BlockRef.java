package org.armagraph.archive;

import java.io.Serializable;
import java.util.Comparator;

/** All that a task needs to find and decode one block. Its span runs from {@code first} to {@code last}. */
public record BlockRef(StoredFile models, StoredFile file, long first, long last, Segment.Entry entry)
        implements Serializable {
    /** By time and then tile. */
    static final Comparator<BlockRef> ORDER =
            Comparator.comparingLong(BlockRef::first).thenComparingInt(BlockRef::tile);

    public int tile() {
        return entry.tile();
    }

    /** Whether the span has a time from {@code from} to {@code to}, both included. */
    public boolean overlaps(long from, long to) {
        return first <= to && last >= from && from <= to;
    }
}

package org.armagraph.table;

import java.io.Serializable;
import java.util.Comparator;

/**
 * Where something was read.
 *
 * @param part the byte offset of the part of the file that one task read, which only the driver can turn into lines
 * @param line the line within that part, from 1, or 0 where there are no lines
 */
record Place(String file, long part, long line) implements Comparable<Place>, Serializable {
    private static final Comparator<Place> ORDER =
            Comparator.comparing(Place::file).thenComparingLong(Place::part).thenComparingLong(Place::line);

    @Override
    public int compareTo(Place other) {
        return ORDER.compare(this, other);
    }

    /** The place in words, given the number of lines before its part. */
    String describe(long linesBefore) {
        return line == 0 ? file : file + ", line " + (linesBefore + line);
    }
}

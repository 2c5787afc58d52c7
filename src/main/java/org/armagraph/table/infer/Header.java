package org.armagraph.table.infer;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;

/**
 * The columns of one file or DataFrame, with what is known of them before any row is read.
 *
 * @param names the table's own columns, and then those that the file's path gives
 * @param own how many are the table's own
 * @param typed whether the columns have declared types, unlike those of a text file
 */
public record Header(List<String> names, int own, boolean typed, IntFunction<Content> content) {
    /** What a column holds, as far as its type or a sample shows. */
    public enum Content {
        NUMBERS,
        DATES,
        TIMESTAMPS,
        TIMES_OF_DAY,
        WORDS,

        /** Where a row is stored, such as a folder for each year, or pandas' label for it. It is not a node. */
        LABEL,

        /** Arrays, structs, bytes and the like, which cannot be stored. */
        NESTED;

        boolean isTime() {
            return this == DATES || this == TIMESTAMPS;
        }
    }

    /** The header with the columns that a path gives, except those that the table has itself. */
    public Header with(PathColumns path) {
        List<String> all = new ArrayList<>(names);
        all.addAll(path.added(names).keySet());
        return new Header(all, own, typed, column -> column < own ? content.apply(column) : Content.LABEL);
    }

    /** The column whose key best fits a role, or -1. In a text file, its own columns come before those of its folders. */
    int find(ColumnRole role, List<String> keys) {
        int column = typed ? -1 : role.find(keys.subList(0, own));
        return column >= 0 ? column : role.find(keys);
    }

    /** What messages call a column, which may have no name. */
    String label(int column) {
        return names.get(column).isEmpty() ? "column " + (column + 1) : names.get(column);
    }
}

package org.armagraph.table;

import org.armagraph.PublicApi;

/** The shape of a table of signals. */
@PublicApi
public enum Layout {
    /** A row for each time and a column for each node. */
    WIDE,
    /** A row for each reading, with its time, node and value. */
    LONG
}

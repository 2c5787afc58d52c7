package org.armagraph.table.scan;

import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import java.util.function.IntSupplier;
import java.util.function.Supplier;
import org.armagraph.BadInputException;
import org.armagraph.table.TimeType;
import org.armagraph.table.Variable;
import org.armagraph.table.infer.SourcePosition;
import org.armagraph.table.infer.TimeParser;
import org.armagraph.table.rows.RowBatch;
import org.jspecify.annotations.Nullable;

/**
 * A cursor on the rows of a table, in any format. A reader must give its cells as text. It may also give them types,
 * and shortcuts that make no object for a cell.
 */
public interface Records extends Closeable {
    /** The names of the columns. */
    List<String> names();

    /**
     * Moves to the next row.
     *
     * @param objection says why the row is not data, or gives null. It is asked once for each row. A format that has
     *     footers and comments passes over such a row, and any other refuses it
     */
    default boolean next(Supplier<@Nullable BadInputException> objection) throws IOException {
        boolean found = next();
        BadInputException fault = found ? objection.get() : null;
        if (fault != null) {
            throw fault;
        }
        return found;
    }

    boolean next() throws IOException;

    /** A cell of the current row, which is empty if it is null. */
    String text(int column);

    /** Whether the rows are in the order in which someone wrote them. */
    default boolean isOrdered() {
        return true;
    }

    /** The current row, if the format has lines. */
    default @Nullable SourcePosition place() {
        return null;
    }

    /** The last line of the part that was read, once it has been, if lines are counted. */
    default @Nullable SourcePosition last() {
        return null;
    }

    /** Whether a cell is marked as text, so that NA in it is no gap. */
    default boolean isQuoted(int column) {
        return false;
    }

    /** Sets the parser's time from a cell, or says what is wrong with it. */
    default @Nullable BadInputException parseTime(int column, TimeParser parser) {
        return parser.parse(text(column));
    }

    default void parseValue(int column, CellParser parser, int row) {
        parser.parse(text(column), isQuoted(column), row, column);
    }

    /** The number of the name in a cell. {@code resolve} gives it, and a cache may remember it. */
    default int lookUp(int column, IdCache cache, IntSupplier resolve) {
        return resolve.getAsInt();
    }

    /** The declared type of a column, or null if it has none. */
    default @Nullable Variable type(int column) {
        return null;
    }

    /** The type of the times in a column, or null if they are to be read as text. */
    default @Nullable TimeType timeType(int column) {
        return null;
    }

    /** A cell of a column that has a {@link #timeType}. */
    default long time(int column) {
        throw new UnsupportedOperationException();
    }

    /** Sets a row, which is null so far, from a cell of a column that has a {@link #type}. */
    default void copy(int column, RowBatch rows, int row) {
        throw new UnsupportedOperationException();
    }

    @Override
    default void close() throws IOException {}
}

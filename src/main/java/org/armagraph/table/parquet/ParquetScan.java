package org.armagraph.table.parquet;

import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.armagraph.ArmagraphException;
import org.armagraph.table.TimeType;
import org.armagraph.table.Variable;
import org.armagraph.table.infer.SignalColumns;
import org.armagraph.table.rows.RowBatch;
import org.armagraph.table.scan.CellParser;
import org.armagraph.table.scan.PartitionReader;
import org.armagraph.table.scan.ValueColumns;
import org.jspecify.annotations.Nullable;

/**
 * Reads signals from the row groups of one part of a Parquet file, a column at a time. Unlike Spark's reader this takes
 * nanosecond timestamps, needs no query plan, and does not slow down with the number of columns.
 */
final class ParquetScan implements PartitionReader.Scan {
    private final PartitionReader reader;
    private final ParquetFileReader file;
    private final List<ParquetField> fields;
    private final SignalColumns columns;

    /** The cells that the file's path gives, and null for the others. */
    private final @Nullable String[] constants;

    private final ValueColumns values;
    private final int timeColumn;
    private final int nodeColumn;
    private final @Nullable TimeType timeType;
    private @Nullable RowGroup group;

    ParquetScan(
            PartitionReader reader,
            ParquetFileReader file,
            List<ParquetField> fields,
            SignalColumns columns,
            @Nullable String[] constants) {
        this.reader = reader;
        this.file = file;
        this.fields = fields;
        this.columns = columns;
        this.constants = constants;
        timeColumn = columns.time().columns()[0];
        nodeColumn = columns.isWide() ? -1 : columns.node()[0];
        timeType = constants[timeColumn] == null ? fields.get(timeColumn).timeType(reader) : null;
        reader.sniffer.remarks.overridden(
                fields.stream().map(ParquetField::name).toList(), constants);
        values = new ValueColumns(reader, columns, this::type);
    }

    private @Nullable Variable type(int column) {
        return column >= 0 && constants[column] == null ? fields.get(column).type() : null;
    }

    @Override
    public boolean fill() throws IOException {
        try {
            while (reader.room() > 0) {
                if (group == null || !(columns.isWide() ? group.fillWide() : group.fillLong())) {
                    group = null;
                    PageReadStore pages = file.readNextRowGroup();
                    if (pages == null) {
                        return false;
                    }
                    group = new RowGroup(pages);
                }
            }
            return true;
        } catch (ArmagraphException e) {
            throw e;
        } catch (RuntimeException e) {
            // Damage shows as any kind of exception in the library's decoders.
            throw ParquetOpener.undecodable(file, e);
        }
    }

    @Override
    public void close() throws IOException {
        values.finish(timeType, type(nodeColumn));
        file.close();
    }

    private final class RowGroup {
        private final PageReadStore pages;
        private final long size;
        private final Map<Integer, ParquetField.Cursor> cursors = new HashMap<>();

        /** The times of a wide table, which are needed again for each node. */
        private final long[] times;

        /** In a wide table, the column of values that is being read. */
        private int series;

        private long next;

        RowGroup(PageReadStore pages) {
            this.pages = pages;
            this.size = pages.getRowCount();
            this.times = new long[columns.isWide() ? Math.toIntExact(size) : 0];
            readTimes(times, 0, times.length);
            Arrays.stream(times).forEach(values::see);
        }

        private ParquetField.Cursor cursor(int column) {
            return cursors.computeIfAbsent(column, key -> fields.get(key).cursor(pages));
        }

        private String text(int column) {
            String constant = constants[column];
            return constant != null ? constant : cursor(column).text();
        }

        /** Adds some rows of one node. Returns false if none are left. */
        boolean fillWide() {
            if (series == columns.values().length || size == 0) {
                return false;
            }
            RowBatch rows = reader.rows;
            int from = rows.size;
            int to = from + (int) Math.min(reader.room(), size - next);
            rows.reserve(to);
            System.arraycopy(times, (int) next, rows.times, from, to - from);
            int node = values.node(series);
            if (node < 0) {
                throw PartitionReader.noNode();
            }
            Arrays.fill(rows.nodes, from, to, node);
            readValues(series, from, to);
            next += to - from;
            if (next == size) {
                cursors.remove(columns.values()[series++]);
                next = 0;
            }
            return true;
        }

        /** Adds some rows, one variable after another. Returns false if none are left. */
        boolean fillLong() {
            int variables = columns.values().length;
            int count = (int) Math.min(Math.max(1, reader.room() / variables), size - next);
            if (count == 0) {
                return false;
            }
            RowBatch rows = reader.rows;
            int from = rows.size;
            rows.reserve(from + count * variables);
            readTimes(rows.times, from, from + count);
            if (constants[nodeColumn] != null) {
                Arrays.fill(rows.nodes, from, from + count, reader.node(text(nodeColumn)));
            } else {
                cursor(nodeColumn).nodes(rows.nodes, from, from + count, reader);
            }
            for (int i = 0, at = from; i < variables; i++, at += count) {
                if (i > 0) {
                    System.arraycopy(rows.times, from, rows.times, at, count);
                    System.arraycopy(rows.nodes, from, rows.nodes, at, count);
                }
                readValues(i, at, at + count);
            }
            next += count;
            return true;
        }

        private void readTimes(long[] out, int from, int to) {
            if (timeType != null) {
                cursor(timeColumn).times(out, from, to, reader);
                return;
            }
            for (int row = from; row < to; row++) {
                out[row] = reader.time(text(timeColumn));
            }
        }

        private void readValues(int i, int from, int to) {
            RowBatch rows = reader.rows;
            int column = columns.values()[i];
            CellParser parser = values.parser(i);
            for (int row = from; row < to && values.variable(i) > 0; row++) {
                rows.setVariable(row, values.variable(i));
            }
            if (parser == null) {
                cursor(column).values(rows, from, to);
                for (int row = from; row < to && values.isVacant(i); row++) {
                    values.seeCell(i, row);
                }
                for (int row = from; row < to && reader.numbers.hasSentinels(); row++) {
                    reader.dropSentinel(row, values.type(i));
                }
            } else {
                for (int row = from; row < to; row++) {
                    rows.setNull(row);
                    String cell = text(column);
                    parser.parse(cell, !cell.isEmpty(), row, column);
                }
            }
            rows.size = to;
        }
    }
}

package org.armagraph.table.parquet;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.armagraph.ArmagraphException;
import org.armagraph.table.TimeType;
import org.armagraph.table.scan.BufferedRecords;
import org.armagraph.table.scan.PartitionReader;
import org.jspecify.annotations.Nullable;

/** A Parquet file row by row, for tables whose time, node or variable takes several columns of a row to tell. */
final class ParquetRecords extends BufferedRecords {
    private final ParquetFileReader file;
    private final List<ParquetField> fields;
    private final int[] read;
    private final ParquetField.Cursor[] cursors;
    private final @Nullable PartitionReader reader;

    /** The column of times if they are typed, or -1. */
    private final int timeColumn;

    private final @Nullable TimeType timeType;
    private final long[] time = new long[1];
    private long left;

    /** @param reader what a column of times needs; null if there is none */
    ParquetRecords(
            ParquetFileReader file, List<ParquetField> fields, int[] read, int time, @Nullable PartitionReader reader) {
        super(
                fields.stream().map(ParquetField::name).toList(),
                fields.stream().map(ParquetField::type).toList());
        this.file = file;
        this.fields = fields;
        this.read = read;
        this.cursors = new ParquetField.Cursor[read.length];
        this.reader = reader;
        timeType = time < 0 || reader == null ? null : fields.get(time).timeType(reader);
        timeColumn = timeType == null ? -1 : time;
    }

    @Override
    public boolean next() throws IOException {
        try {
            while (left == 0) {
                PageReadStore group = file.readNextRowGroup();
                if (group == null) {
                    return false;
                }
                left = group.getRowCount();
                Arrays.setAll(cursors, i -> fields.get(read[i]).cursor(group));
            }
            left--;
            for (int i = 0; i < read.length; i++) {
                int column = read[i];
                cells.setNull(column);
                if (column != timeColumn) {
                    cursors[i].values(cells, column, column + 1);
                    continue;
                }
                cursors[i].times(time, 0, 1, Objects.requireNonNull(reader));
                boolean nanos = Objects.requireNonNull(timeType).nanos() == 1;
                cells.setWhole(column, nanos ? Math.floorDiv(time[0], 1000) : time[0]);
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
    public @Nullable TimeType timeType(int column) {
        return timeType;
    }

    @Override
    public long time(int column) {
        return time[0];
    }

    @Override
    public void close() throws IOException {
        file.close();
    }
}

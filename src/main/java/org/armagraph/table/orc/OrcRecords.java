package org.armagraph.table.orc;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.apache.hadoop.hive.ql.exec.vector.BytesColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.ColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.DecimalColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.DoubleColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.LongColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.TimestampColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.VectorizedRowBatch;
import org.apache.orc.Reader;
import org.apache.orc.RecordReader;
import org.apache.orc.TypeDescription;
import org.armagraph.BadInputException;
import org.armagraph.codec.block.ValueType;
import org.armagraph.table.TimeType;
import org.armagraph.table.Variable;
import org.armagraph.table.Variable.Domain;
import org.armagraph.table.infer.FormatEvidence;
import org.armagraph.table.scan.BufferedRecords;
import org.armagraph.table.scan.PartitionReader;
import org.armagraph.table.scan.TypedColumns;
import org.jspecify.annotations.Nullable;

/** The rows of the stripes of an ORC file that start in a range of its bytes. */
final class OrcRecords extends BufferedRecords {
    private final Reader file;
    private final Reader.Options range;
    private final List<TypeDescription> fields;
    private final VectorizedRowBatch batch;

    /** What a column of times needs. Null for a table of nodes or edges. */
    private final @Nullable PartitionReader reader;

    private @Nullable RecordReader stripes;
    private int[] read = {};
    private int timeColumn = -1;
    private int row;

    OrcRecords(Reader file, boolean fromSpark, long from, long to, @Nullable PartitionReader reader) {
        super(
                file.getSchema().getFieldNames(),
                file.getSchema().getChildren().stream()
                        .map(field -> type(field, fromSpark))
                        .toList());
        this.file = file;
        this.range = file.options().range(from, to - from);
        this.fields = file.getSchema().getChildren();
        this.batch = file.getSchema().createRowBatch();
        this.reader = reader;
    }

    private static @Nullable Variable type(TypeDescription field, boolean fromSpark) {
        String sparkType = Objects.toString(field.getAttributeValue("spark.sql.catalyst.type"), "");
        return switch (field.getCategory()) {
            case BYTE -> Variable.number("", ValueType.BYTE);
            case SHORT -> Variable.number("", ValueType.SHORT);
            case INT -> Variable.number("", ValueType.INT);
            case LONG ->
                sparkType.equals("timestamp_ntz")
                        ? Variable.of("", Domain.TIMESTAMP_NTZ)
                        : Variable.number("", ValueType.LONG);
            case FLOAT -> Variable.number("", ValueType.FLOAT);
            case DOUBLE -> Variable.number("", ValueType.DOUBLE);
            case DECIMAL -> Variable.number("", ValueType.decimal(field.getPrecision(), field.getScale()));
            case STRING, VARCHAR, CHAR -> Variable.of("", Domain.TEXT);
            case BOOLEAN -> Variable.of("", Domain.BOOLEAN);
            case DATE -> Variable.of("", Domain.DATE);
            case TIMESTAMP -> Variable.of("", fromSpark ? Domain.TIMESTAMP : Domain.TIMESTAMP_NTZ);
            case TIMESTAMP_INSTANT -> Variable.of("", Domain.TIMESTAMP);
            default -> null;
        };
    }

    boolean isEmpty() {
        return file.getNumberOfRows() == 0;
    }

    String typeName(int column) {
        return fields.get(column).getCategory().getName();
    }

    /** Chooses the columns to decode, and says which of them give the time. */
    void select(int[] columns, int[] time) {
        read = IntStream.of(columns)
                .filter(column -> column < fields.size() && type(column) != null)
                .toArray();
        timeColumn = time.length == 1 ? time[0] : -1;
        boolean[] included = new boolean[file.getSchema().getMaximumId() + 1];
        included[0] = true;
        IntStream.of(read).forEach(column -> included[fields.get(column).getId()] = true);
        range.include(included);
    }

    @Override
    public boolean next() throws IOException {
        try {
            stripes = stripes == null ? file.rows(range) : stripes;
            if (++row >= batch.size) {
                row = 0;
                if (!stripes.nextBatch(batch)) {
                    return false;
                }
            }
        } catch (RuntimeException e) {
            throw new BadInputException("this ORC file is damaged. Restore it, or write it again.", e);
        }
        for (int column : read) {
            cells.setNull(column);
            ColumnVector vector = batch.cols[column];
            if (vector.noNulls || !vector.isNull[index(vector)]) {
                decode(vector, index(vector), column);
            }
        }
        return true;
    }

    private int index(ColumnVector vector) {
        return vector.isRepeating ? 0 : row;
    }

    private void decode(ColumnVector vector, int at, int column) {
        if (vector instanceof LongColumnVector integers) {
            cells.setWhole(column, integers.vector[at]);
        } else if (vector instanceof DoubleColumnVector numbers) {
            cells.set(column, numbers.vector[at]);
        } else if (vector instanceof DecimalColumnVector decimals) {
            cells.setDecimal(column, decimals.vector[at].getHiveDecimal().bigDecimalValue());
        } else if (vector instanceof BytesColumnVector text) {
            cells.setText(
                    column,
                    text.length[at] == 0
                            ? ""
                            : new String(text.vector[at], text.start[at], text.length[at], StandardCharsets.UTF_8));
        } else if (vector instanceof TimestampColumnVector stamps) {
            if (stamps.nanos[at] % 1000 != 0 && reader != null) {
                if (column != timeColumn) {
                    throw TypedColumns.tooFine(names().get(column));
                }
                reader.sniffer.see(FormatEvidence.NANOSECONDS, "");
            }
            // Arrow writes a time before 1970 with a negative fraction. The milliseconds include it in either case.
            int belowMillis = stamps.nanos[at] % 1_000_000;
            long micros = stamps.nanos[at] < 0
                    ? 1000 * stamps.time[at] + Math.floorDiv(belowMillis, 1000)
                    : Math.floorDiv(stamps.time[at], 1000) * 1_000_000 + stamps.nanos[at] / 1000;
            cells.setWhole(column, micros);
        }
    }

    @Override
    public @Nullable TimeType timeType(int column) {
        PartitionReader pass = Objects.requireNonNull(reader);
        TimeType type = TypedColumns.timeType(Objects.requireNonNull(type(column)), pass.options);
        return type == null ? null : pass.inUnit(type);
    }

    @Override
    public long time(int column) {
        if (!cells.isFinite(column)) {
            throw PartitionReader.noTime();
        }
        if (Objects.requireNonNull(timeType(column)).nanos() != 1) {
            return cells.whole(column);
        }
        if (Math.abs(cells.whole(column)) >= Long.MAX_VALUE / 1000) {
            throw new BadInputException("a timestamp is out of range. Correct it, or remove the row.");
        }
        int rest = batch.cols[column] instanceof TimestampColumnVector stamps
                ? Math.floorMod(stamps.nanos[index(stamps)], 1000)
                : 0;
        return 1000 * cells.whole(column) + rest;
    }

    @Override
    public void close() throws IOException {
        if (stripes != null) {
            stripes.close();
        }
        file.close();
    }
}

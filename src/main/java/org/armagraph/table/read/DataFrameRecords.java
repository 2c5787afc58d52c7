package org.armagraph.table.read;

import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntSupplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import org.armagraph.BadInputException;
import org.armagraph.codec.block.ValueType;
import org.armagraph.table.NodeType;
import org.armagraph.table.ReadOptions;
import org.armagraph.table.SparkTypes;
import org.armagraph.table.TimeFormat;
import org.armagraph.table.TimeType;
import org.armagraph.table.Variable;
import org.armagraph.table.infer.ParseSettings;
import org.armagraph.table.infer.PathColumns;
import org.armagraph.table.infer.SignalColumns;
import org.armagraph.table.rows.NumberText;
import org.armagraph.table.rows.RowBatch;
import org.armagraph.table.scan.Chunk;
import org.armagraph.table.scan.IdCache;
import org.armagraph.table.scan.PartitionReader;
import org.armagraph.table.scan.RecordScan;
import org.armagraph.table.scan.Records;
import org.armagraph.table.scan.TypedColumns;
import org.jspecify.annotations.Nullable;

/** One partition of a DataFrame, in Spark's internal form, which makes no object per row. */
final class DataFrameRecords implements Records {
    private static final Map<DataType, Variable> TYPES = Stream.concat(
                    Stream.of(
                                    ValueType.DOUBLE,
                                    ValueType.FLOAT,
                                    ValueType.BYTE,
                                    ValueType.SHORT,
                                    ValueType.INT,
                                    ValueType.LONG)
                            .map(type -> Variable.number("", type)),
                    Stream.of(Variable.Domain.values()).skip(1).map(domain -> Variable.of("", domain)))
            .collect(Collectors.toMap(SparkTypes::of, type -> type));

    private final Iterator<InternalRow> source;
    private final List<String> names;
    private final ReadOptions options;

    /** For each column that is read, its place in the rows of the source, and its type. */
    private final int[] places;

    private final Variable[] types;
    private final RowBatch cell = new RowBatch(1);
    private InternalRow current = InternalRow.empty();

    private DataFrameRecords(
            Iterator<InternalRow> source, List<String> names, int[] places, Variable[] types, ReadOptions options) {
        this.source = source;
        this.names = names;
        this.places = places;
        this.types = types;
        this.options = options;
    }

    /** The passes over a DataFrame. {@code partitions} are columns that only say where a row is stored. */
    static Function<ParseSettings, JavaRDD<Chunk>> passes(
            Dataset<Row> table, String name, Set<String> partitions, ReadOptions options) {
        StructField[] fields = table.schema().fields();
        SignalColumns columns = columns(fields, name, partitions, options);
        int[] used = columns.used();
        // Selecting lets the source skip the other columns. Wide tables are left alone, as planning them is slow.
        boolean narrow = !columns.isWide() && used.length < fields.length;
        int[] places = new int[fields.length];
        Variable[] types = new Variable[fields.length];
        for (int i = 0; i < used.length; i++) {
            places[used[i]] = narrow ? i : used[i];
            types[used[i]] = Objects.requireNonNull(type(fields[used[i]].dataType()));
        }
        Dataset<Row> frame = !narrow
                ? table
                : table.toDF(numbered(IntStream.range(0, fields.length))).selectExpr(numbered(IntStream.of(used)));
        JavaRDD<InternalRow> rows = frame.queryExecution().toRdd().toJavaRDD();
        return settings -> rows.mapPartitionsWithIndex(
                (partition, source) -> PartitionReader.of(
                        partition,
                        name,
                        reader -> new RecordScan(
                                reader,
                                new DataFrameRecords(source, columns.names(), places, types, options),
                                columns,
                                new String[types.length]),
                        options,
                        settings),
                false);
    }

    private static String[] numbered(IntStream columns) {
        return columns.mapToObj(column -> "c" + column).toArray(String[]::new);
    }

    static SignalColumns columns(StructField[] fields, String name, Set<String> partitions, ReadOptions options) {
        try {
            if (options.timeFormat.equals(TimeFormat.ROWS)) {
                throw new BadInputException(
                        "its rows have no order, so --time-format rows does not apply. Add a column of steps.");
            }
            return TypedColumns.resolve(
                    Arrays.stream(fields).map(StructField::name).toList(),
                    column -> false,
                    Arrays.stream(fields).map(field -> type(field.dataType())).toList(),
                    column -> fields[column].dataType().simpleString(),
                    partitions,
                    PathColumns.NONE,
                    options);
        } catch (BadInputException e) {
            throw new BadInputException(name + ": " + e.getMessage(), e);
        }
    }

    private static @Nullable Variable type(DataType type) {
        if (type instanceof DecimalType decimal) {
            return Variable.number("", ValueType.decimal(decimal.precision(), decimal.scale()));
        }
        return type instanceof StringType ? Variable.of("", Variable.Domain.TEXT) : TYPES.get(type);
    }

    @Override
    public List<String> names() {
        return names;
    }

    @Override
    public boolean next() {
        boolean found = source.hasNext();
        current = found ? source.next() : current;
        return found;
    }

    @Override
    public boolean isOrdered() {
        return false;
    }

    @Override
    public Variable type(int column) {
        return types[column];
    }

    @Override
    public @Nullable TimeType timeType(int column) {
        return TypedColumns.timeType(types[column], options);
    }

    @Override
    public long time(int column) {
        if (current.isNullAt(places[column])) {
            throw PartitionReader.noTime();
        }
        return integer(column);
    }

    private long integer(int column) {
        int place = places[column];
        return switch (types[column].type().kind()) {
            case BYTE -> types[column].isNumber() ? current.getByte(place) : current.getBoolean(place) ? 1 : 0;
            case SHORT -> current.getShort(place);
            case INT -> current.getInt(place);
            default -> current.getLong(place);
        };
    }

    @Override
    public int lookUp(int column, IdCache cache, IntSupplier resolve) {
        Variable type = types[column];
        if (current.isNullAt(places[column]) || (!type.isText() && NodeType.of(type.type()) == NodeType.STRING)) {
            return resolve.getAsInt();
        }
        return type.isText()
                ? cache.node(current.getUTF8String(places[column]).getByteBuffer(), resolve)
                : cache.node(integer(column), resolve);
    }

    @Override
    public void copy(int column, RowBatch rows, int row) {
        int place = places[column];
        ValueType type = types[column].type();
        if (current.isNullAt(place)) {
            return;
        }
        if (types[column].isText()) {
            rows.setText(row, current.getUTF8String(place).toString());
            return;
        }
        switch (type.kind()) {
            case DOUBLE -> rows.set(row, current.getDouble(place));
            case FLOAT -> rows.set(row, current.getFloat(place));
            case DECIMAL ->
                rows.setDecimal(
                        row,
                        current.getDecimal(place, type.precision(), type.scale())
                                .toJavaBigDecimal());
            default -> rows.setWhole(row, integer(column));
        }
    }

    @Override
    public String text(int column) {
        cell.clear();
        copy(column, cell, cell.add(0, 0));
        boolean single = types[column].type().equals(ValueType.FLOAT) && cell.isFinite(0);
        return single ? NumberText.of(cell.values[0]) : cell.format(0, types[column]);
    }
}

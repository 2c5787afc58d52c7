package org.armagraph.source;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.armagraph.BadInputException;
import org.armagraph.Messages;
import org.armagraph.archive.Archive;
import org.armagraph.job.Compress;
import org.armagraph.job.common.Input;
import org.armagraph.table.Layout;
import org.armagraph.table.ReadOptions;
import org.armagraph.table.TableFormat;
import org.armagraph.table.infer.ColumnRole;
import org.armagraph.table.infer.SignalColumns;
import org.armagraph.table.read.Signals;
import org.jspecify.annotations.Nullable;

/**
 * Matches the columns of a write to the archive, from names and types alone and so before any row is read. The command
 * may leave a column out with a warning. Here a warning would only reach Spark's log, so every column is stored, or the
 * write is refused.
 */
final class SchemaFit {
    private final @Nullable Archive base;
    private final SourceOptions options;
    private final Map<String, DataType> stored = new HashMap<>();
    private final StructType given;

    /** {@code base} is the archive that the rows are to join, if any. */
    SchemaFit(StructType schema, @Nullable Archive base, SourceOptions options) {
        this.base = base;
        this.options = options;
        if (base != null) {
            for (StructField column :
                    ArchiveTable.columns(base, base.manifest().format()).fields()) {
                stored.put(column.name(), column.dataType());
            }
        }
        Map<String, String> spellings = new HashMap<>();
        if (!options.spark().conf().get("spark.sql.caseSensitive").equalsIgnoreCase("true")) {
            stored.keySet().forEach(name -> spellings.put(name.toLowerCase(Locale.ROOT), name));
        }
        this.given = new StructType(Arrays.stream(schema.fields())
                .map(column -> DataTypes.createStructField(
                        stored.containsKey(column.name())
                                ? column.name()
                                : spellings.getOrDefault(column.name().toLowerCase(Locale.ROOT), column.name()),
                        column.dataType(),
                        true))
                .toArray(StructField[]::new));
    }

    /** The names of the columns, spelled as in the archive where Spark ignores their case. */
    String[] names() {
        return given.fieldNames();
    }

    /** The job with the roles of the columns settled. */
    Compress apply(Compress job) {
        ReadOptions reading = job.readOptions();
        if (base != null) {
            requireTypes(base.manifest().format());
            reading = withStoredRoles(base.manifest().format(), reading);
        }
        if (!job.readOptions().valueColumns.isEmpty()) {
            // Whoever names the columns to store means to leave out the rest, unless the name is "all".
            if (reading.valueColumns.equals(List.of("all"))) {
                requireAllStored(reading);
            }
            return job.reading(reading);
        }
        SignalColumns roles = Signals.columns(given, reading);
        boolean text = given.fields()[roles.values()[0]].dataType() instanceof StringType;
        if (!roles.isWide()
                && roles.variable() < 0
                && (text || !unstored(reading).isEmpty())) {
            reading = reading.valueColumn("all");
        }
        requireAllStored(reading);
        requireSameVariable(Signals.columns(given, reading), job);
        return job.reading(reading);
    }

    /** Columns keep the roles that they have in the archive, which detection might not find again. */
    private ReadOptions withStoredRoles(TableFormat format, ReadOptions chosen) {
        List<String> names = List.of(names());
        ReadOptions reading = chosen;
        int time = names.indexOf(format.timeColumn());
        if (chosen.timeColumns.isEmpty()
                && time >= 0
                && given.fields()[time].dataType().equals(stored.get(format.timeColumn()))) {
            reading = reading.timeColumn(format.timeColumn());
        }
        if (chosen.nodeColumns.isEmpty() && chosen.layout == null) {
            if (format.layout() == Layout.LONG && names.contains(format.nodeColumn())) {
                reading = reading.nodeColumn(format.nodeColumn());
            } else if (format.layout() == Layout.WIDE && stored.keySet().containsAll(names)) {
                reading = reading.layout(Layout.WIDE);
            }
        }
        return Input.optionsFor(format, reading);
    }

    /** Columns that pick rows have served their purpose, and a stored column of no type holds only nulls. */
    private List<String> unstored(ReadOptions reading) {
        List<String> left = new ArrayList<>(Signals.columns(given, reading).unstored());
        List<String> names = List.of(names());
        reading.where.keySet().forEach(name -> left.remove(names.get(ColumnRole.named(names, name))));
        left.removeIf(name -> stored.containsKey(name)
                && names.contains(name)
                && given.apply(name).dataType().equals(DataTypes.NullType));
        return left;
    }

    private void requireAllStored(ReadOptions reading) {
        List<String> left = unstored(reading);
        if (left.isEmpty()) {
            return;
        }
        SignalColumns roles = Signals.columns(given, reading);
        String name = left.get(0);
        String column = List.of(names()).contains(name) ? is(given.apply(name)) : "the column " + name + " is nameless";
        throw new BadInputException(column
                + (roles.isWide()
                        ? ", and has no place in a wide table, which is a time and a column of numbers for each node."
                                + " Drop it, or name the column of the node ids in nodeColumn."
                        : roles.variable() >= 0
                                ? ", and has no place in a table of variable and value. Drop it, or add it to nodeColumn."
                                : ", which an archive cannot hold. Cast it, flatten it, or drop it."));
    }

    /** The command takes a lone variable for the archive's only one, whatever it is called. A table goes by names. */
    private void requireSameVariable(SignalColumns roles, Compress job) {
        TableFormat format = base == null ? null : base.manifest().format();
        String name = roles.names().get(roles.values()[0]);
        if (format != null
                && format.isSimple()
                && format.layout() == Layout.LONG
                && !roles.isWide()
                && roles.variable() < 0
                && roles.values().length == 1
                && !stored.containsKey(name)
                && !job.boundRequest().names(name)) {
            throw new BadInputException("the column " + Messages.quote(name) + " is not in " + base + ", which has "
                    + Messages.quote(format.variable().name()) + ". Rename it, or add it as a new variable by naming it"
                    + " in maxError.");
        }
    }

    private void requireTypes(TableFormat format) {
        boolean convertsTimes =
                Stream.of("timeColumn", "timeFormat", "timeZone").anyMatch(name -> options.get(name) != null);
        for (StructField column : given.fields()) {
            DataType type = column.dataType();
            DataType wanted = stored.get(column.name());
            // Times may come as text, and nanoseconds, which Spark shows as longs, in any unit.
            boolean converted = column.name().equals(format.timeColumn())
                    && (convertsTimes
                            || type instanceof StringType
                            || format.timeType().nanos() == 1);
            if (wanted != null && !column.name().equals(format.nodeColumn()) && !converted && !fits(type, wanted)) {
                throw new BadInputException(is(column) + ", but " + wanted.simpleString() + " in " + base
                        + ". Cast it, or overwrite the archive.");
            }
        }
    }

    private static String is(StructField column) {
        return "the column " + Messages.quote(column.name()) + " is "
                + column.dataType().simpleString();
    }

    /** Whether each number fits the archive's type is seen later, from the values. */
    private static boolean fits(DataType given, DataType wanted) {
        return given.equals(wanted)
                || given.equals(DataTypes.NullType)
                || (given instanceof NumericType && wanted instanceof NumericType)
                || (given instanceof StringType && wanted instanceof StringType);
    }
}

package org.armagraph.table.scan;

import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.armagraph.BadInputException;
import org.armagraph.Messages;
import org.armagraph.codec.block.Block;
import org.armagraph.codec.block.ValueType;
import org.armagraph.linalg.SplitMix;
import org.armagraph.table.ReadOptions;
import org.armagraph.table.TableFormat;
import org.armagraph.table.TimeType;
import org.armagraph.table.Variable;
import org.armagraph.table.infer.FormatSniffer;
import org.armagraph.table.infer.IdColumnDetector;
import org.armagraph.table.infer.NumberParser;
import org.armagraph.table.infer.ParseSettings;
import org.armagraph.table.infer.SignalColumns;
import org.armagraph.table.infer.SourcePosition;
import org.armagraph.table.infer.TimeParser;
import org.armagraph.table.rows.AbstractIterator;
import org.armagraph.table.rows.RowBatch;
import org.armagraph.table.rows.TimeGrid;
import org.armagraph.table.rows.TimeSet;
import org.jspecify.annotations.Nullable;

/**
 * Reads the parts of one partition into {@link Chunk}s. Bad input ends the partition and goes into its summary rather
 * than failing the task, so that Spark does not retry and the driver can report the first fault with its line.
 */
public final class PartitionReader extends AbstractIterator<Chunk> implements Closeable {
    /** A reader of some rows of a table. */
    public interface Scan extends Closeable {
        /** Adds rows to the reader's batch until it has no room. Returns false once there are no more. */
        boolean fill() throws IOException;

        /** The line that is being read, if the table has lines. */
        default @Nullable SourcePosition place() {
            return null;
        }

        @Override
        default void close() throws IOException {}
    }

    public interface Opener {
        Scan open(PartitionReader reader) throws IOException;
    }

    /** Some rows of the file or table that messages call {@code name}. */
    public record Part(String name, Opener opener) {}

    public final RowBatch rows = new RowBatch(1 << 10);
    public final Summary summary = new Summary();
    public final FormatSniffer sniffer = summary.sniffer;
    public final ReadOptions options;
    public final ParseSettings settings;
    public final TimeParser times;
    public final NumberParser numbers;

    /** For ids that have overflowed a Parquet dictionary, across all the row groups of the partition. */
    public final IdCache parquetIds = new IdCache();

    private final Iterator<Part> parts;
    private final long order;
    private final List<String> newNodes = new ArrayList<>();
    private final List<String> newVariables = new ArrayList<>();
    private final Map<String, Integer> variableNumbers = new HashMap<>();
    private final List<ValueRange> valueRanges = new ArrayList<>();
    private final Deque<TimeSet> timeSets = new ArrayDeque<>();
    private long[] idHashes = new long[16];

    /** For the first columns of a table that was taken to be wide without being told so, by node. */
    private final List<double[]> ranges = new ArrayList<>();

    private @Nullable Scan scan;
    private String name = "";
    private int capacity = RowBatch.CHUNK;
    private int packed;
    private boolean guessedWide;
    private boolean done;
    private long limit = Long.MAX_VALUE;
    private boolean cut;

    public PartitionReader(int partition, Iterator<Part> parts, ReadOptions options, ParseSettings settings) {
        this.parts = parts;
        this.options = options;
        this.settings = settings;
        this.order = (long) partition << Integer.SIZE;
        this.times = new TimeParser(options, settings, sniffer);
        this.numbers = new NumberParser(options, settings, sniffer);
        sniffer.locateWith(this::place);
    }

    public static Iterator<Chunk> of(
            int partition, String name, Opener opener, ReadOptions options, ParseSettings settings) {
        return new PartitionReader(partition, List.of(new Part(name, opener)).iterator(), options, settings);
    }

    /**
     * Finds the settings as a fixed point: a pass under some settings yields evidence, which calls for settings, and
     * passes are made until the two are the same. Usually the guess is right. Reports any fault that the last pass met.
     */
    public static Summary settle(ParseSettings guess, ReadOptions options, Function<ParseSettings, Summary> pass) {
        Set<ParseSettings> tried = new HashSet<>();
        Summary faulty = null;
        for (ParseSettings settings = guess; tried.add(settings); ) {
            Summary summary = pass.apply(settings);
            ParseSettings found = summary.sniffer.settings(options);
            if (found.equals(settings)) {
                summary.requireNoProblem();
                return summary;
            }
            faulty = summary.problem == null ? faulty : summary;
            settings = found;
        }
        // Passes go round in a circle when a fault hides the very evidence that exposed it.
        if (faulty != null) {
            faulty.requireNoProblem();
        }
        throw Chunk.changed();
    }

    /** The summary of the first few thousand rows. */
    public Summary sample() {
        capacity = 1 << 12;
        fill();
        close();
        return summary;
    }

    /** Ends the partition once it has given about this many cells. */
    public void limit(long cells) {
        limit = cells;
        capacity = (int) Math.min(capacity, cells);
    }

    /** Whether the limit ended the partition before its rows did. */
    public boolean wasCut() {
        return cut;
    }

    /** The rows that may still be added before a chunk is due. Adding more does no harm. */
    public int room() {
        return capacity - rows.size;
    }

    /** The partition's number for a node. */
    public int node(String id) {
        Long known = summary.nodes.get(id);
        if (known != null) {
            return known.intValue();
        }
        if (id.isEmpty()) {
            throw noNode();
        }
        int number = summary.nodes.size();
        Summary.requireFewNodes(number + 1);
        summary.nodes.put(id, order + number);
        newNodes.add(id);
        if (number < IdColumnDetector.MOST_COLUMNS && guessedWide && number == ranges.size()) {
            ranges.add(summary.hiddenIds.range(id));
        }
        idHashes = number < idHashes.length ? idHashes : Arrays.copyOf(idHashes, 2 * number);
        idHashes[number] = SplitMix.mix(id.hashCode());
        return number;
    }

    /** The partition's number for a variable. A table of one variable need not ask: its rows are of variable 0. */
    public int variable(String variable) {
        return variableNumbers.computeIfAbsent(variable, key -> {
            Summary.requireFewVariables(valueRanges.size() + 1);
            newVariables.add(key);
            valueRanges.add(summary.variables.computeIfAbsent(key, unused -> new ValueRange()));
            return valueRanges.size() - 1;
        });
    }

    /**
     * Records the format of the current part, and gives the partition's number for each of its variables. A stacked
     * format has one variable, named for its value column, which stands for all that {@link #variable} is told of.
     */
    public int[] shape(Summary.Shape shape) {
        summary.add(shape, name);
        TableFormat format = shape.format();
        return format.stacking() != null
                ? new int[0]
                : format.variableNames().stream().mapToInt(this::variable).toArray();
    }

    public static BadInputException noNode() {
        return new BadInputException("a node id is empty. Fill it in, or remove the row.");
    }

    public static BadInputException noTime() {
        return new BadInputException("a time is null. Fill it in, or remove the row.");
    }

    /** Called before the first row of a part whose columns had to be found. */
    void begin(SignalColumns columns) {
        sniffer.remarks.see(columns);
        guessedWide = columns.isWide() && options.layout == null;
    }

    String partName() {
        return name;
    }

    /** A type of timestamps in the unit of this pass, which is nanoseconds if any time needs them. */
    public TimeType inUnit(TimeType type) {
        boolean nanos = type.nanos() == TimeType.LOCAL.nanos() && settings.unit() == TimeType.LOCAL_NANOS;
        return !nanos ? type : type.isZoned() ? TimeType.INSTANT_NANOS : TimeType.LOCAL_NANOS;
    }

    /** A time given as text in a table whose rows have no order. */
    public long time(String text) {
        BadInputException fault = times.parse(text);
        if (fault != null || times.repeat != 0) {
            throw fault != null ? fault : new BadInputException(repeatedHour(text));
        }
        return times.time;
    }

    String repeatedHour(String text) {
        return Messages.quote(text) + " happens twice in " + options.zone + ", and the order of the rows does not tell"
                + " which is meant. Write the times with their offsets, or use a CSV file in time order.";
    }

    /** Makes a row null if its number is one of those that mark a gap. */
    public void dropSentinel(int row, Variable variable) {
        if (numbers.hasSentinels()
                && variable.isNumber()
                && rows.isFinite(row)
                && numbers.isSentinel(rows.values[row], variable.type().kind() == ValueType.Kind.FLOAT)) {
            rows.setNull(row);
        }
    }

    private SourcePosition place() {
        SourcePosition line = scan == null ? null : scan.place();
        return line == null ? new SourcePosition(name, 0, 0) : line;
    }

    @Override
    public @Nullable Chunk produce() {
        if (done) {
            return null;
        }
        if (packed == rows.size) {
            rows.clear();
            packed = 0;
            if (summary.rows < limit) {
                fill();
            } else {
                cut = scan != null;
                close();
            }
        }
        String[] ids = newNodes.toArray(String[]::new);
        newNodes.clear();
        String[] variables = newVariables.toArray(String[]::new);
        newVariables.clear();
        if (rows.size == 0) {
            done = true;
            summary.times = timeSets.stream().reduce(TimeSet.EMPTY, TimeSet::union);
            summary.partitions.put(
                    (int) (order >>> Integer.SIZE),
                    summary.checksum + SplitMix.mix(31 * summary.rows + summary.times.size()));
            return new Chunk(ids, variables, new byte[0], 0, 0, summary);
        }
        int from = packed;
        packed = rows.size - from < 2 * RowBatch.CHUNK ? rows.size : from + RowBatch.CHUNK;
        TimeSet chunkTimes = TimeSet.of(TimeGrid.distinct(rows.times, from, packed, null));
        count(from, packed, chunkTimes);
        return new Chunk(ids, variables, rows.pack(from, packed), chunkTimes.first(), chunkTimes.last(), null);
    }

    private void count(int from, int to, TimeSet chunkTimes) {
        double min = Double.POSITIVE_INFINITY;
        double max = Double.NEGATIVE_INFINITY;
        int readings = 0;
        boolean several = rows.hasVariables();
        long checksum = 0;
        for (int row = from; row < to; row++) {
            if (rows.states[row] == Block.VALUE) {
                // Adding zero turns -0 into 0, so that the result does not depend on which comes first.
                double value = rows.values[row] + 0.0;
                if (several) {
                    valueRanges.get(rows.variable(row)).add(1, value, value);
                } else {
                    min = value < min ? value : min;
                    max = value > max ? value : max;
                    readings++;
                }
                checksum += SplitMix.mix(
                        idHashes[rows.nodes[row]] + 31 * rows.times[row] + Double.doubleToRawLongBits(value));
            }
        }
        for (int row = from; row < to && ranges.size() == summary.nodes.size(); row++) {
            IdColumnDetector.see(ranges.get(rows.nodes[row]), rows.values[row]);
        }
        valueRanges.get(0).add(readings, min, max);
        summary.checksum += checksum;
        summary.rows += to - from;
        // Merging sets of like size keeps the total work near linear on irregular clocks.
        TimeSet merged = chunkTimes;
        while (!timeSets.isEmpty() && timeSets.peek().bytes() <= 2L * merged.bytes() + 64) {
            merged = timeSets.pop().union(merged);
        }
        timeSets.push(merged);
    }

    private void fill() {
        try {
            while (summary.problem == null && room() > 0 && (scan != null || parts.hasNext())) {
                if (scan == null) {
                    Part part = parts.next();
                    name = part.name();
                    scan = part.opener.open(this);
                }
                if (!scan.fill()) {
                    close();
                }
            }
        } catch (BadInputException e) {
            summary.problem = new Summary.Problem(place(), String.valueOf(e.getMessage()), e.remedies());
            rows.clear();
            close();
        } catch (IOException e) {
            throw InputFile.unreadable(name, e);
        }
    }

    @Override
    public void close() {
        try {
            if (scan != null) {
                scan.close();
            }
        } catch (IOException e) {
            throw InputFile.unreadable(name, e);
        } finally {
            scan = null;
        }
    }
}

package org.armagraph.table.scan;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import org.armagraph.codec.block.Block;
import org.armagraph.codec.block.ValueType;
import org.armagraph.table.NodeType;
import org.armagraph.table.TableFormat;
import org.armagraph.table.TimeType;
import org.armagraph.table.Variable;
import org.armagraph.table.infer.ColumnEvidence;
import org.armagraph.table.infer.ColumnRole;
import org.armagraph.table.infer.NumberParser;
import org.armagraph.table.infer.SignalColumns;
import org.jspecify.annotations.Nullable;

/** The columns of values in one part of a table: where the cells of each go, and how they are read. */
public final class ValueColumns {
    private final PartitionReader reader;
    private final SignalColumns columns;

    /** For each column: its node in a wide table; its variable; its type; and its parser, unless it is copied. */
    private final int[] nodes;

    private final int[] numbers;
    private final Variable[] types;
    private final @Nullable CellParser[] parsers;
    private final @Nullable ColumnEvidence[] evidence;
    private final boolean[] filled;
    private long first = Long.MAX_VALUE;
    private long last = Long.MIN_VALUE;

    /** @param declared the type of a column of the table, or null if it has none */
    public ValueColumns(PartitionReader reader, SignalColumns columns, IntFunction<@Nullable Variable> declared) {
        this.reader = reader;
        this.columns = columns;
        int count = columns.values().length;
        nodes = new int[count];
        numbers = new int[count];
        types = new Variable[count];
        parsers = new CellParser[count];
        evidence = new ColumnEvidence[count];
        filled = new boolean[count];
        Arrays.fill(filled, !columns.mixed());
        reader.begin(columns);
        Variable plain = Variable.number("value", reader.settings.longs() ? ValueType.LONG : ValueType.DOUBLE);
        CellParser strict = numbers(reader.numbers, null, false);
        Set<String> texts = ColumnRole.split(columns.names(), reader.options.textColumns).stream()
                .map(name -> columns.names().get(ColumnRole.named(columns.names(), name)))
                .collect(Collectors.toSet());
        for (int i = 0; i < count; i++) {
            int column = columns.values()[i];
            String name = columns.names().get(column);
            Variable type = declared.apply(column);
            boolean text = !isOneVariable() && (texts.contains(name) || reader.options.storedTexts.contains(name));
            boolean open = columns.mixed() || text;
            if (type != null && (open || !type.isText())) {
                types[i] = type;
            } else if (open) {
                infer(i, name, text, texts.contains(name));
            } else {
                types[i] = plain;
                parsers[i] = columns.units().contains(column) ? numbers(reader.numbers, null, true) : strict;
            }
            nodes[i] = columns.isWide() && !name.isEmpty() ? reader.node(name) : -1;
            boolean own = columns.variable() < 0 && (i == 0 || !isOneVariable());
            numbers[i] = own ? reader.variable(name(i)) : numbers[0];
        }
    }

    private NumberCells numbers(NumberParser parser, @Nullable ColumnEvidence seen, boolean hasUnit) {
        return new NumberCells(parser, reader.sniffer, reader.rows, reader.options.suffixes, columns, seen, hasUnit);
    }

    private void infer(int i, String name, boolean text, boolean verbatim) {
        ColumnEvidence seen = text ? new ColumnEvidence() : reader.sniffer.column(name);
        Variable.Domain domain =
                text ? Variable.Domain.TEXT : reader.settings.domains().getOrDefault(name, Variable.Domain.NUMBER);
        types[i] = Variable.of(name, domain);
        if (domain == Variable.Domain.NUMBER) {
            evidence[i] = seen;
            parsers[i] = numbers(
                    reader.numbers.exact(reader.sniffer), seen, columns.units().contains(columns.values()[i]));
        } else {
            parsers[i] = new TextCells(reader, columns, seen, domain == Variable.Domain.BOOLEAN, verbatim);
        }
    }

    /** Whether the columns are nodes or times, and so share a variable. */
    private boolean isOneVariable() {
        return columns.isWide() || !columns.headerTimes().isEmpty();
    }

    private String name(int i) {
        return isOneVariable() ? "value" : columns.names().get(columns.values()[i]);
    }

    /** The partition's number for the node of a wide table's column; -1 in a long table, or if it has no name. */
    public int node(int i) {
        return nodes[i];
    }

    public int variable(int i) {
        return numbers[i];
    }

    public Variable type(int i) {
        return types[i];
    }

    /** Null for a column whose typed cells are taken as they are. */
    public @Nullable CellParser parser(int i) {
        return parsers[i];
    }

    /** Notes a typed cell. Arrow calls a column of nothing but nulls an integer, so a type counts only with a value. */
    public void seeCell(int i, int row) {
        filled[i] |= reader.rows.states[row] != Block.NULL;
    }

    /** Whether {@link #seeCell} has anything left to learn of a column. */
    public boolean isVacant(int i) {
        return !filled[i];
    }

    /** Notes that a wide table has a row at this time. */
    public void see(long time) {
        first = Math.min(first, time);
        last = Math.max(last, time);
    }

    /** Records the format of the part, once its cells have shown their types. The other two are null for text. */
    public void finish(@Nullable TimeType time, @Nullable Variable ids) {
        NodeType node = ids != null && ids.isNumber() ? NodeType.of(ids.type()) : NodeType.STRING;
        List<Variable> variables = new ArrayList<>();
        ValueType common = types[0].type();
        boolean widened = false;
        Set<String> untyped = new HashSet<>();
        for (int i = 0; i < types.length; i++) {
            ColumnEvidence seen = evidence[i];
            if (!isOneVariable()
                    && (seen == null ? parsers[i] == null && !filled[i] : seen.numbers + seen.suffixed == 0)) {
                untyped.add(name(i));
            }
            if (isOneVariable()) {
                widened |= !types[i].type().equals(types[0].type());
                common = TableFormat.widen(common, types[i].type());
            } else {
                variables.add(seen == null ? types[i].named(name(i)) : Variable.number(name(i), seen.type()));
            }
        }
        List<Variable> all = isOneVariable() ? List.of(Variable.number(name(0), common)) : variables;
        reader.shape(new Summary.Shape(
                columns.format(time == null ? TimeType.STEP : time, node, all), time == null, widened, untyped));
        if (first <= last) {
            reader.sniffer.remarks.extent(reader.partName(), columns, first, last);
        }
    }
}

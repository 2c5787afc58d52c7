package org.armagraph.source;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.Decimal;
import org.apache.spark.sql.vectorized.ColumnVector;
import org.apache.spark.sql.vectorized.ColumnarArray;
import org.apache.spark.sql.vectorized.ColumnarMap;
import org.apache.spark.unsafe.types.UTF8String;
import org.armagraph.archive.Distortion;
import org.armagraph.codec.block.Block;
import org.armagraph.codec.block.TimeAndMaskCoder;
import org.armagraph.table.NodeType;
import org.armagraph.table.SparkTypes;
import org.armagraph.table.TableFormat;
import org.armagraph.table.Variable;
import org.jspecify.annotations.Nullable;

/** The rows of the current batch as positions in a block, and the column vectors that look through them. */
final class BatchRows {
    static final int CAPACITY = 4096;

    private static final int[] CONSECUTIVE = IntStream.range(0, CAPACITY).toArray();

    final int[] steps = new int[CAPACITY];
    final int[] cells = new int[CAPACITY];
    final int[] numbers = new int[CAPACITY];

    /** Has the times of the rows, and a cell that is not absent for each. */
    Block block = new Block(new long[0], 0);

    /** The decoded variables that the columns show. */
    Block[] values = {};

    /** The name of the variable whose rows these are, if the table is stacked. */
    UTF8String variable = UTF8String.EMPTY_UTF8;

    private final List<ValueView> valueViews = new ArrayList<>();
    private int count;

    /** Shows the first {@code rows} of {@link #cells}. */
    void showListed(int rows) {
        count = rows;
        valueViews.forEach(view -> view.point(cells, 0));
    }

    /** Shows consecutive cells, which need not be listed. */
    void showConsecutive(int first, int rows) {
        count = rows;
        valueViews.forEach(view -> view.point(CONSECUTIVE, first));
    }

    ColumnVector times(TableFormat format) {
        return new View(SparkTypes.of(format.timeType())) {
            @Override
            public long getLong(int row) {
                return block.times()[steps[row]];
            }
        };
    }

    ColumnVector nodes(TableFormat format, List<String> ids) {
        if (format.nodeType() != NodeType.STRING) {
            long[] values = ids.stream().mapToLong(Long::parseLong).toArray();
            return new View(SparkTypes.of(format.nodeType())) {
                @Override
                public long getLong(int row) {
                    return values[numbers[row]];
                }
            };
        }
        UTF8String[] texts = ids.stream().map(UTF8String::fromString).toArray(UTF8String[]::new);
        return new View(SparkTypes.of(format.nodeType())) {
            @Override
            public UTF8String getUTF8String(int row) {
                return texts[numbers[row]];
            }
        };
    }

    /** The values of {@code values[slot]} at {@link #cells}, counted from the start of one node of the block. */
    ColumnVector readings(Variable shown, int slot, int node) {
        ValueView view = new ValueView(shown, slot, node);
        valueViews.add(view);
        return view;
    }

    /** Spark calls this for every value, so what a batch's rows share is looked up once. */
    private final class ValueView extends View {
        private final Variable shown;
        private final int slot;
        private final int node;
        private Block own = block;
        private double[] readings = {};
        private int[] places = CONSECUTIVE;
        private int offset;
        private boolean allFinite;

        ValueView(Variable shown, int slot, int node) {
            super(SparkTypes.of(shown));
            this.shown = shown;
            this.slot = slot;
            this.node = node;
        }

        /** Row {@code i} is at the cell {@code first + cellsFromFirst[i]} of this column's node. */
        void point(int[] cellsFromFirst, int first) {
            own = values[slot];
            readings = own.values();
            places = cellsFromFirst;
            offset = own.cell(node, first);
            int from = cell(0);
            int end = cell(count - 1) + 1;
            allFinite = end - from == count
                    && own.states()[from] == Block.VALUE
                    && TimeAndMaskCoder.run(own.states(), from, end) == count;
        }

        private int cell(int row) {
            return offset + places[row];
        }

        @Override
        public boolean isNullAt(int row) {
            if (allFinite) {
                return false;
            }
            byte state = own.states()[cell(row)];
            return state == Block.NULL || state == Block.ABSENT;
        }

        @Override
        public double getDouble(int row) {
            return allFinite ? readings[cell(row)] : own.value(cell(row));
        }

        @Override
        public long getLong(int row) {
            BigDecimal exact = own.exact(cell(row));
            return exact == null ? (long) readings[cell(row)] : exact.longValueExact();
        }

        @Override
        public boolean getBoolean(int row) {
            return getLong(row) != 0;
        }

        @Override
        public @Nullable UTF8String getUTF8String(int row) {
            return UTF8String.fromString(own.text(cell(row)));
        }

        @Override
        public @Nullable Decimal getDecimal(int row, int precision, int scale) {
            return isNullAt(row)
                    ? null
                    : Decimal.apply(Distortion.exact(own, cell(row), shown.type()), precision, scale);
        }
    }

    ColumnVector nulls(DataType type) {
        return new View(type) {
            @Override
            public boolean isNullAt(int row) {
                return true;
            }
        };
    }

    ColumnVector variableNames() {
        return new View(DataTypes.StringType) {
            @Override
            public UTF8String getUTF8String(int row) {
                return variable;
            }
        };
    }

    /** A column whose narrow integers come from its longs, and whose floats from its doubles. */
    private abstract class View extends ColumnVector {
        View(DataType type) {
            super(type);
        }

        private UnsupportedOperationException wrongType() {
            return new UnsupportedOperationException("this column holds " + dataType());
        }

        @Override
        public boolean isNullAt(int row) {
            return false;
        }

        @Override
        public int numNulls() {
            int nulls = 0;
            for (int row = 0; row < count; row++) {
                nulls += isNullAt(row) ? 1 : 0;
            }
            return nulls;
        }

        @Override
        public boolean hasNull() {
            return numNulls() > 0;
        }

        @Override
        public byte getByte(int row) {
            return (byte) getLong(row);
        }

        @Override
        public short getShort(int row) {
            return (short) getLong(row);
        }

        @Override
        public int getInt(int row) {
            return (int) getLong(row);
        }

        @Override
        public float getFloat(int row) {
            return (float) getDouble(row);
        }

        @Override
        public long getLong(int row) {
            throw wrongType();
        }

        @Override
        public double getDouble(int row) {
            throw wrongType();
        }

        @Override
        public @Nullable Decimal getDecimal(int row, int precision, int scale) {
            throw wrongType();
        }

        @Override
        public @Nullable UTF8String getUTF8String(int row) {
            throw wrongType();
        }

        @Override
        public boolean getBoolean(int row) {
            throw wrongType();
        }

        @Override
        public byte[] getBinary(int row) {
            throw wrongType();
        }

        @Override
        public ColumnarArray getArray(int row) {
            throw wrongType();
        }

        @Override
        public ColumnarMap getMap(int row) {
            throw wrongType();
        }

        @Override
        public ColumnVector getChild(int ordinal) {
            throw wrongType();
        }

        @Override
        public void close() {}
    }
}

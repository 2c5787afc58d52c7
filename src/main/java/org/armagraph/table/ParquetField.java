package org.armagraph.table;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Locale;
import java.util.Objects;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.ColumnReader;
import org.apache.parquet.column.Dictionary;
import org.apache.parquet.column.impl.ColumnReaderImpl;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.io.api.PrimitiveConverter;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.DateLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.DecimalLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.IntLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimestampLogicalTypeAnnotation;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Type;
import org.armagraph.BadInputException;
import org.armagraph.codec.ValueType;
import org.jspecify.annotations.Nullable;

/** A top-level column of a Parquet file: what its type means here, and how to read its values. */
final class ParquetField {
    private static final long JULIAN_DAY_OF_1970 = 2_440_588;
    private static final PrimitiveConverter UNUSED = new PrimitiveConverter() {};

    final Type type;

    /** Null for a nested or repeated column. */
    private final @Nullable PrimitiveTypeName physical;

    private final @Nullable LogicalTypeAnnotation logical;
    private final boolean unsigned;

    ParquetField(Type type) {
        this.type = type;
        boolean flat = type.isPrimitive() && !type.isRepetition(Type.Repetition.REPEATED);
        physical = flat ? type.asPrimitiveType().getPrimitiveTypeName() : null;
        logical = type.getLogicalTypeAnnotation();
        unsigned = logical instanceof IntLogicalTypeAnnotation integer && !integer.isSigned();
    }

    boolean isText() {
        return physical == PrimitiveTypeName.BINARY && !(logical instanceof DecimalLogicalTypeAnnotation);
    }

    /** The type of this column's numbers, or null if it holds none. */
    @Nullable
    ValueType valueType() {
        if (physical != null && logical instanceof DecimalLogicalTypeAnnotation decimal) {
            return decimal.getPrecision() > 38 ? null : ValueType.decimal(decimal.getPrecision(), decimal.getScale());
        }
        if (physical == null || !(logical == null || logical instanceof IntLogicalTypeAnnotation)) {
            return null;
        }
        int bits =
                logical instanceof IntLogicalTypeAnnotation integer ? integer.getBitWidth() << (unsigned ? 1 : 0) : 32;
        return switch (physical) {
            case DOUBLE -> ValueType.DOUBLE;
            case FLOAT -> ValueType.FLOAT;
            case INT32 ->
                bits == 8 ? ValueType.BYTE : bits == 16 ? ValueType.SHORT : bits == 32 ? ValueType.INT : ValueType.LONG;
            case INT64 -> unsigned ? ValueType.decimal(20, 0) : ValueType.LONG;
            default -> null;
        };
    }

    /** The type of this column's dates or timestamps, in microseconds whatever their unit, or null. */
    @Nullable
    TimeType timeType() {
        if (physical != null && logical instanceof TimestampLogicalTypeAnnotation stamp) {
            return stamp.isAdjustedToUTC() ? TimeType.INSTANT : TimeType.LOCAL;
        }
        return physical == PrimitiveTypeName.INT96
                ? TimeType.INSTANT
                : physical != null && logical instanceof DateLogicalTypeAnnotation ? TimeType.DATE : null;
    }

    BadInputException cannotHold(String role) {
        String name = physical == null ? "nested" : logical == null ? physical.name() : logical.toString();
        return Packer.wrongType(type.getName(), name.toLowerCase(Locale.ROOT), role);
    }

    /** A cursor on this column in one row group. */
    Cursor cursor(PageReadStore group) {
        if (physical == null) {
            throw cannotHold("single values");
        }
        return new Cursor(group, physical);
    }

    /** Reads a column from its first row to its last. Each method that returns or stores a value moves on. */
    final class Cursor {
        private final PageReadStore group;
        private final PrimitiveTypeName storage;
        private final ColumnDescriptor column =
                new MessageType("row", type).getColumns().get(0);
        private final int present = column.getMaxDefinitionLevel();
        private @Nullable ColumnReader opened;
        private @Nullable Ids ids;

        private Cursor(PageReadStore group, PrimitiveTypeName storage) {
            this.group = group;
            this.storage = storage;
        }

        private ColumnReader reader() {
            if (opened == null) {
                opened = new ColumnReaderImpl(column, group.getPageReader(column), ids == null ? UNUSED : ids, null);
            }
            return opened;
        }

        /** The next value as text, which is empty for null. */
        String text() {
            ColumnReader reader = reader();
            String text = reader.getCurrentDefinitionLevel() < present
                    ? ""
                    : isText()
                            ? reader.getBinary().toStringUsingUTF8()
                            : switch (storage) {
                                case DOUBLE -> NumberText.of(reader.getDouble());
                                case FLOAT -> NumberText.of((double) reader.getFloat());
                                case BOOLEAN -> String.valueOf(reader.getBoolean());
                                default -> decimal(reader).toPlainString();
                            };
            reader.consume();
            return text;
        }

        private long integer(ColumnReader reader) {
            return storage == PrimitiveTypeName.INT64
                    ? reader.getLong()
                    : unsigned ? Integer.toUnsignedLong(reader.getInteger()) : reader.getInteger();
        }

        private BigDecimal decimal(ColumnReader reader) {
            int scale = logical instanceof DecimalLogicalTypeAnnotation decimal ? decimal.getScale() : 0;
            if (storage != PrimitiveTypeName.INT32 && storage != PrimitiveTypeName.INT64) {
                return new BigDecimal(new BigInteger(reader.getBinary().getBytes()), scale);
            }
            long digits = integer(reader);
            return unsigned ? new BigDecimal(Long.toUnsignedString(digits)) : BigDecimal.valueOf(digits, scale);
        }

        /** Reads steps, days, or timestamps in the packer's unit. */
        void times(long[] out, int from, int to, Packer packer) {
            ColumnReader reader = reader();
            long wanted = packer.conventions.unit() == TimeType.LOCAL_NANOS ? 1 : 1000;
            long stored = logical instanceof TimestampLogicalTypeAnnotation stamp
                    ? switch (stamp.getUnit()) {
                        case MILLIS -> 1_000_000;
                        case MICROS -> 1000;
                        case NANOS -> 1;
                    }
                    : wanted;
            long factor = stored / wanted;
            boolean nanos = stored == 1 && logical instanceof TimestampLogicalTypeAnnotation;
            for (int row = from; row < to; row++, reader.consume()) {
                if (reader.getCurrentDefinitionLevel() < present) {
                    throw Packer.noTime();
                }
                if (storage == PrimitiveTypeName.INT96) {
                    ByteBuffer bytes = reader.getBinary().toByteBuffer().order(ByteOrder.LITTLE_ENDIAN);
                    long ofDay = scale(bytes.getLong(), wanted, packer);
                    long days = bytes.getInt() - JULIAN_DAY_OF_1970;
                    out[row] = Math.addExact(Math.multiplyExact(days, TimeType.DATE.nanos() / wanted), ofDay);
                } else {
                    long time = integer(reader);
                    out[row] = nanos ? scale(time, wanted, packer) : Math.multiplyExact(time, factor);
                }
            }
        }

        private long scale(long nanos, long unit, Packer packer) {
            long micros = Math.floorDiv(nanos, 1000);
            if (micros * 1000 != nanos) {
                packer.clues.see(Clue.NANOSECONDS, "");
            }
            return unit == 1 ? nanos : micros;
        }

        /** Reads node ids as the packer's numbers, looking each dictionary entry up only once. */
        void nodes(int[] out, int from, int to, Packer packer) {
            if (ids == null) {
                ids = new Ids(packer);
            }
            Ids found = ids;
            ColumnReader reader = reader();
            for (int row = from; row < to; row++, reader.consume()) {
                if (reader.getCurrentDefinitionLevel() < present) {
                    throw Packer.noNode();
                }
                reader.writeCurrentValueToConverter();
                out[row] = found.node;
            }
        }

        /** Reads numbers of the given type into rows. */
        void values(Readings rows, int from, int to, ValueType valueType) {
            ColumnReader reader = reader();
            ValueType.Kind kind = valueType.kind();
            for (int row = from; row < to; row++, reader.consume()) {
                if (reader.getCurrentDefinitionLevel() < present) {
                    rows.setNull(row);
                } else if (kind == ValueType.Kind.DOUBLE) {
                    rows.set(row, reader.getDouble());
                } else if (kind == ValueType.Kind.FLOAT) {
                    rows.set(row, reader.getFloat());
                } else if (kind == ValueType.Kind.DECIMAL) {
                    rows.setDecimal(row, decimal(reader));
                } else {
                    rows.setWhole(row, integer(reader));
                }
            }
        }
    }

    private final class Ids extends PrimitiveConverter {
        int node;

        private final Packer packer;
        private @Nullable Dictionary dictionary;

        /** The number of each dictionary entry plus one, or 0 until a row uses it. */
        private int[] known = {};

        Ids(Packer packer) {
            this.packer = packer;
        }

        @Override
        public boolean hasDictionarySupport() {
            return true;
        }

        @Override
        public void setDictionary(Dictionary entries) {
            dictionary = entries;
            known = new int[entries.getMaxId() + 1];
        }

        @Override
        public void addValueFromDictionary(int id) {
            if (known[id] == 0) {
                Dictionary entries = Objects.requireNonNull(dictionary);
                if (isText()) {
                    addBinary(entries.decodeToBinary(id));
                } else if (physical == PrimitiveTypeName.INT32) {
                    addInt(entries.decodeToInt(id));
                } else {
                    addLong(entries.decodeToLong(id));
                }
                known[id] = node + 1;
            }
            node = known[id] - 1;
        }

        @Override
        public void addBinary(Binary id) {
            node = packer.node(id.toStringUsingUTF8());
        }

        @Override
        public void addInt(int id) {
            addLong(unsigned ? Integer.toUnsignedLong(id) : id);
        }

        @Override
        public void addLong(long id) {
            node = packer.node(Long.toString(id));
        }
    }
}

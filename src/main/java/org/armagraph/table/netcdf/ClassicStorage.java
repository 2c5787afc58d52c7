package org.armagraph.table.netcdf;

import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.DoubleBuffer;
import java.nio.FloatBuffer;
import java.nio.IntBuffer;
import java.nio.ShortBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.armagraph.BadInputException;
import org.armagraph.codec.block.ValueType;
import org.armagraph.table.scan.InputFile;

/**
 * The variables of a classic NetCDF file (CDF-1) or one with 64-bit offsets (CDF-2).
 *
 * <p>The header is big-endian: a magic number, the count of records, and the lists of dimensions, global attributes and
 * variables. Each list is a tag and a count; names and values are padded to four bytes. A variable's cells lie in
 * row-major order at its offset. If its first dimension is the unlimited one, each record holds one slab of every such
 * variable in turn.
 */
final class ClassicStorage {
    private static final int CHAR = 2;

    /** By the type's code: byte, char, short, int, float and double. */
    private static final int[] WIDTHS = {0, 1, 1, 2, 4, 4, 8};

    private static final int MOST_HEADER_BYTES = 1 << 24;

    private final FSDataInputStream file;
    private final DataInputStream header;
    private final long length;
    private long recordBytes;

    private ClassicStorage(FSDataInputStream file, long length) throws IOException {
        this.file = file;
        this.length = length;
        this.header = new DataInputStream(new BufferedInputStream(file));
    }

    static NcVariable.Source open(Configuration hadoop, InputFile input) throws IOException {
        FSDataInputStream in = input.open(hadoop);
        try {
            return new NcVariable.Source(new ClassicStorage(in, input.length()).variables(), in);
        } catch (IOException | RuntimeException e) {
            in.close();
            throw e;
        }
    }

    private List<NcVariable> variables() throws IOException {
        int version = header.readInt() & 0xFF;
        if (version > 2) {
            throw new BadInputException("this is NetCDF in the CDF-5 format. Convert it with nccopy -k nc4.");
        }
        int records = header.readInt();
        List<String> names = new ArrayList<>();
        List<Integer> lengths = new ArrayList<>();
        for (int left = list(); left > 0; left--) {
            names.add(name());
            lengths.add(header.readInt());
        }
        attributes();
        List<NcVariable> variables = new ArrayList<>();
        List<Long> slabs = new ArrayList<>();
        for (int left = list(); left > 0; left--) {
            String name = name();
            int[] ids = new int[count(1024)];
            for (int i = 0; i < ids.length; i++) {
                ids[i] = header.readInt();
            }
            Map<String, Object> attributes = attributes();
            int code = header.readInt();
            header.readInt();
            long offset = version == 1 ? header.readInt() : header.readLong();
            boolean recorded = ids.length > 0 && lengths.get(ids[0]) == 0;
            int[] shape = IntStream.of(ids)
                    .map(id -> lengths.get(id) == 0 ? records : lengths.get(id))
                    .toArray();
            long bytes = IntStream.of(shape).asLongStream().reduce(WIDTHS[code], Math::multiplyExact);
            if (IntStream.of(shape).anyMatch(size -> size < 0)
                    || code == 0
                    || offset < 0
                    || (bytes > length - offset && bytes > 0)) {
                throw new EOFException();
            }
            slabs.addAll(recorded && records > 0 ? List.of(bytes / records) : List.of());
            int rank = code == CHAR ? Math.max(0, ids.length - 1) : ids.length;
            int[] ones = new int[rank];
            Arrays.fill(ones, 1);
            variables.add(new NcVariable(
                    name,
                    IntStream.of(ids).limit(rank).mapToObj(names::get).toList(),
                    Arrays.copyOf(shape, rank),
                    ones,
                    code == CHAR
                            ? null
                            : List.of(
                                            ValueType.BYTE,
                                            ValueType.BYTE,
                                            ValueType.SHORT,
                                            ValueType.INT,
                                            ValueType.FLOAT,
                                            ValueType.DOUBLE)
                                    .get(code - 1),
                    code == CHAR,
                    attributes,
                    (start, count) -> code == CHAR
                            ? strings(
                                    read(offset, recorded, shape, 1, new int[shape.length], shape),
                                    rank < shape.length ? shape[rank] : 1)
                            : decode(code, read(offset, recorded, shape, WIDTHS[code], start, count))));
        }
        // A lone record variable is not padded.
        recordBytes = slabs.size() == 1
                ? slabs.get(0)
                : slabs.stream().mapToLong(slab -> (slab + 3) / 4 * 4).sum();
        return variables;
    }

    private int count(int most) throws IOException {
        int count = header.readInt();
        if (count < 0 || count > Math.min(most, length)) {
            throw new EOFException();
        }
        return count;
    }

    private int list() throws IOException {
        header.readInt();
        return count(1 << 16);
    }

    private ByteBuffer padded(int width) throws IOException {
        int bytes = width * count(MOST_HEADER_BYTES / width);
        byte[] content = new byte[(bytes + 3) / 4 * 4];
        header.readFully(content);
        return ByteBuffer.wrap(content, 0, bytes);
    }

    private String name() throws IOException {
        return StandardCharsets.UTF_8.decode(padded(1)).toString();
    }

    private Map<String, Object> attributes() throws IOException {
        Map<String, Object> attributes = new HashMap<>();
        for (int left = list(); left > 0; left--) {
            String name = name();
            int code = header.readInt();
            attributes.put(name, code == CHAR ? name().replace("\0", "") : decode(code, padded(WIDTHS[code])));
        }
        return attributes;
    }

    /** The bytes of a box, read in the longest runs that lie together in the file. */
    private ByteBuffer read(long offset, boolean recorded, int[] shape, int width, int[] start, int[] count)
            throws IOException {
        long[] strides = new long[shape.length];
        long stride = width;
        for (int axis = shape.length - 1; axis >= 0; stride *= shape[axis--]) {
            strides[axis] = axis == 0 && recorded ? recordBytes : stride;
        }
        int outer = shape.length;
        int run = width;
        while (outer > 0 && strides[outer - 1] == run) {
            run = Math.multiplyExact(run, count[--outer]);
        }
        byte[] bytes = new byte[IntStream.of(count).reduce(width, Math::multiplyExact)];
        for (int at = 0; at < bytes.length; at += run) {
            long position = offset;
            for (int axis = shape.length - 1, rest = at / run; axis >= 0; axis--) {
                position += strides[axis] * (start[axis] + (axis < outer ? rest % count[axis] : 0));
                rest /= axis < outer ? count[axis] : 1;
            }
            file.readFully(position, bytes, at, run);
        }
        return ByteBuffer.wrap(bytes);
    }

    private static String[] strings(ByteBuffer bytes, int length) {
        return IntStream.range(0, bytes.remaining() / Math.max(1, length))
                .mapToObj(i -> StandardCharsets.UTF_8
                        .decode(bytes.slice(i * length, length))
                        .toString()
                        .split("\0", 2)[0]
                        .strip())
                .toArray(String[]::new);
    }

    private static Object decode(int code, ByteBuffer bytes) {
        int cells = bytes.remaining() / WIDTHS[code];
        return switch (code) {
            case 3 -> ShortBuffer.allocate(cells).put(bytes.asShortBuffer()).array();
            case 4 -> IntBuffer.allocate(cells).put(bytes.asIntBuffer()).array();
            case 5 -> FloatBuffer.allocate(cells).put(bytes.asFloatBuffer()).array();
            case 6 -> DoubleBuffer.allocate(cells).put(bytes.asDoubleBuffer()).array();
            default -> ByteBuffer.allocate(cells).put(bytes).array();
        };
    }
}

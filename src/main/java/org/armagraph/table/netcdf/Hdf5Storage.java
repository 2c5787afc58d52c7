package org.armagraph.table.netcdf;

import io.jhdf.HdfFile;
import io.jhdf.api.Attribute;
import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import io.jhdf.api.Node;
import io.jhdf.api.dataset.ChunkedDataset;
import io.jhdf.api.dataset.ContiguousDataset;
import io.jhdf.exceptions.HdfException;
import io.jhdf.object.datatype.FixedPoint;
import java.io.IOException;
import java.lang.reflect.Array;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.channels.NonWritableChannelException;
import java.nio.channels.SeekableByteChannel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.armagraph.codec.block.ValueType;
import org.armagraph.table.scan.InputFile;

/**
 * The variables of a NetCDF-4 file, which is HDF5. A dimension is a data set there, marked as a dimension scale, and
 * each variable lists the addresses of its own in the attribute DIMENSION_LIST.
 */
final class Hdf5Storage {
    private Hdf5Storage() {}

    static NcVariable.Source open(Configuration hadoop, InputFile input) throws IOException {
        FSDataInputStream in = input.open(hadoop);
        try {
            HdfFile file = new HdfFile(new Channel(in, input.length()), URI.create("file:/input.nc"));
            // Links may lead to other files. The order of the addresses is that of creation.
            List<Node> nodes = file.getChildren().values().stream()
                    .filter(node -> !node.isLink())
                    .sorted(Comparator.comparingLong(Node::getAddress))
                    .toList();
            List<NcVariable> variables = new ArrayList<>();
            for (Node node : nodes) {
                Map<String, Object> attributes = attributes(node);
                if (node instanceof Group) {
                    variables.add(new NcVariable(
                            node.getName() + "/",
                            List.of(),
                            new int[0],
                            new int[0],
                            null,
                            false,
                            Map.of(),
                            (start, count) -> new String[] {""}));
                } else if (node instanceof Dataset data
                        && !String.valueOf(attributes.get("NAME")).startsWith("This is a netCDF dimension")) {
                    variables.add(variable(data, attributes, nodes));
                }
            }
            return new NcVariable.Source(variables, in);
        } catch (RuntimeException e) {
            in.close();
            throw e;
        }
    }

    private static Map<String, Object> attributes(Node node) {
        Map<String, Object> attributes = new HashMap<>();
        node.getAttributes().forEach((name, attribute) -> {
            if (!name.endsWith("_LIST") && !attribute.isEmpty()) {
                Object value = attribute.getData();
                if (value instanceof Number || value instanceof String) {
                    attributes.put(name, value instanceof Number number ? new Number[] {number} : value);
                } else if (value instanceof String[] texts) {
                    attributes.put(name, String.join(" ", texts));
                } else if (value.getClass().getComponentType() != null
                        && value.getClass().getComponentType().isPrimitive()) {
                    attributes.put(name, value);
                }
            }
        });
        return attributes;
    }

    private static List<String> dimensions(Dataset data, Map<String, Object> attributes, List<Node> nodes) {
        Attribute list = data.getAttribute("DIMENSION_LIST");
        if (list != null) {
            return Stream.of((Object[]) list.getData())
                    .map(addresses -> Array.getLong(addresses, 0))
                    .map(address -> nodes.stream()
                            .filter(node -> node.getAddress() == address)
                            .findFirst()
                            .map(Node::getName)
                            .orElse("#" + address))
                    .toList();
        }
        // A coordinate is its own first dimension. Any other is the length of its strings.
        return IntStream.range(0, data.getDimensions().length)
                .mapToObj(i -> i == 0 && attributes.containsKey("CLASS") ? data.getName() : data.getName() + "#" + i)
                .toList();
    }

    private static NcVariable variable(Dataset data, Map<String, Object> attributes, List<Node> nodes) {
        List<String> dimensions = dimensions(data, attributes, nodes);
        int[] shape = data.getDimensions();
        String name = data.getName().replaceFirst("^_nc4_non_coord_", "");
        Class<?> element = data.getJavaType();
        if (element == String.class) {
            boolean characters = !data.isVariableLength() && data.getDataType().getSize() == 1 && shape.length > 0;
            int rank = shape.length - (characters ? 1 : 0);
            int[] outer = Arrays.copyOf(shape, rank);
            return new NcVariable(
                    name, dimensions.subList(0, rank), outer, outer, null, true, attributes, (start, count) -> {
                        String[] texts = data.isScalar()
                                ? new String[] {(String) data.getData()}
                                : (String[]) data.getDataFlat();
                        int length = characters ? shape[rank] : 1;
                        return IntStream.range(0, texts.length / length)
                                .mapToObj(i -> String.join("", Arrays.copyOfRange(texts, i * length, (i + 1) * length))
                                        .strip())
                                .toArray(String[]::new);
                    });
        }
        Map<Class<?>, ValueType> types = Map.of(
                byte.class, ValueType.BYTE,
                short.class, ValueType.SHORT,
                int.class, ValueType.INT,
                long.class, ValueType.LONG,
                float.class, ValueType.FLOAT,
                double.class, ValueType.DOUBLE);
        if (data.getDataType() instanceof FixedPoint integer && !integer.isSigned() && integer.getSize() > 1) {
            // The default fill value of an unsigned type, whose numbers come in a wider one.
            attributes.putIfAbsent("_FillValue", new long[] {-1L >>> (64 - 8 * integer.getSize())});
        }
        int[] chunk = data instanceof ChunkedDataset chunked
                ? chunked.getChunkDimensions()
                : IntStream.of(shape).map(length -> 1).toArray();
        return new NcVariable(
                name,
                dimensions,
                shape,
                chunk,
                types.get(element),
                false,
                attributes,
                (start, count) -> read(data, start, count));
    }

    private static Object read(Dataset data, int[] start, int[] count) {
        int cells = IntStream.of(count).reduce(1, Math::multiplyExact);
        Object flat = Array.newInstance(data.getJavaType(), cells);
        if (data.isEmpty() || data.getStorageInBytes() == 0) {
            Object fill = data.getFillValue();
            for (int i = 0; fill != null && i < cells; i++) {
                Array.set(flat, i, fill);
            }
        } else if (data.isScalar()) {
            Array.set(flat, 0, data.getData());
        } else if (data instanceof ChunkedDataset || data instanceof ContiguousDataset) {
            flatten(data.getData(IntStream.of(start).asLongStream().toArray(), count), flat, 0);
            if (data instanceof ChunkedDataset chunked) {
                fillUnwritten(chunked, start, count, flat);
            }
        } else {
            // A compact data set is at most 64 KiB, and so is never sliced.
            return data.getDataFlat();
        }
        return flat;
    }

    /** A chunk that was never written is not in the file, and stands for the fill value. The library gives zeros. */
    private static void fillUnwritten(ChunkedDataset data, int[] start, int[] count, Object flat) {
        Object fill = data.getFillValue();
        int[] chunk = data.getChunkDimensions();
        Map<List<Integer>, Boolean> written = new HashMap<>();
        int[] corner = new int[count.length];
        int[] previous = {};
        boolean present = true;
        for (int at = 0; fill != null && at < Array.getLength(flat); at++) {
            if (Unpacker.get(flat, at) != 0) {
                continue;
            }
            for (int axis = count.length - 1, rest = at; axis >= 0; rest /= count[axis--]) {
                corner[axis] = (start[axis] + rest % count[axis]) / chunk[axis] * chunk[axis];
            }
            if (!Arrays.equals(corner, previous)) {
                previous = corner.clone();
                present =
                        written.computeIfAbsent(IntStream.of(corner).boxed().toList(), key -> isWritten(data, corner));
            }
            if (!present) {
                Array.set(flat, at, fill);
            }
        }
    }

    private static boolean isWritten(ChunkedDataset data, int[] corner) {
        try {
            data.getRawChunkBuffer(corner);
            return true;
        } catch (HdfException e) {
            if (e.getCause() != null) {
                throw e;
            }
            return false;
        }
    }

    private static int flatten(Object nested, Object flat, int from) {
        int at = from;
        if (nested instanceof Object[] rows) {
            for (Object row : rows) {
                at = flatten(row, flat, at);
            }
            return at;
        }
        System.arraycopy(nested, 0, flat, at, Array.getLength(nested));
        return at + Array.getLength(nested);
    }

    /** Random access to a file on any Hadoop file system. */
    private static final class Channel implements SeekableByteChannel {
        private final FSDataInputStream in;
        private final long length;
        private long position;

        Channel(FSDataInputStream in, long length) {
            this.in = in;
            this.length = length;
        }

        @Override
        public int read(ByteBuffer out) throws IOException {
            if (position >= length) {
                return -1;
            }
            byte[] bytes = new byte[(int) Math.min(out.remaining(), length - position)];
            in.readFully(position, bytes);
            out.put(bytes);
            position += bytes.length;
            return bytes.length;
        }

        @Override
        public long position() {
            return position;
        }

        @Override
        public SeekableByteChannel position(long next) {
            position = next;
            return this;
        }

        @Override
        public long size() {
            return length;
        }

        @Override
        public int write(ByteBuffer bytes) {
            throw new NonWritableChannelException();
        }

        @Override
        public SeekableByteChannel truncate(long size) {
            throw new NonWritableChannelException();
        }

        @Override
        public boolean isOpen() {
            return true;
        }

        @Override
        public void close() throws IOException {
            in.close();
        }
    }
}

package org.armagraph.table.netcdf;

import java.io.Closeable;
import java.io.IOException;
import java.lang.reflect.Array;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.armagraph.BadInputException;
import org.armagraph.Messages;
import org.armagraph.codec.block.ValueType;
import org.jspecify.annotations.Nullable;

/**
 * An array in a NetCDF file.
 *
 * @param dimensions their names, slowest first. An array of characters has lost its last, and holds strings
 * @param chunk the shape of the blocks in which it is stored
 * @param type that of its numbers, or null for strings and anything else
 * @param attributes each a string or an array of numbers
 */
record NcVariable(
        String name,
        List<String> dimensions,
        int[] shape,
        int[] chunk,
        @Nullable ValueType type,
        boolean isText,
        Map<String, Object> attributes,
        Slicer slicer) {
    interface Slicer {
        /** A box of the array in row-major order, as an array of primitives or of strings. */
        Object read(int[] start, int[] count) throws IOException;
    }

    /** A file that is open. */
    record Source(List<NcVariable> variables, Closeable file) implements Closeable {
        @Override
        public void close() throws IOException {
            file.close();
        }
    }

    /** Coordinates and ids are read whole. */
    private static final int MOST_HELD = 50_000_000;

    String text(String attribute) {
        return attributes.get(attribute) instanceof String text ? text.strip() : "";
    }

    List<Number> numbers(String attribute) {
        Object array = attributes.get(attribute);
        return array == null || array instanceof String
                ? List.of()
                : IntStream.range(0, Array.getLength(array))
                        .mapToObj(i -> (Number) Array.get(array, i))
                        .toList();
    }

    long cells() {
        return IntStream.of(shape).asLongStream().reduce(1, Math::multiplyExact);
    }

    Object readAll() throws IOException {
        if (cells() > MOST_HELD) {
            throw new BadInputException(
                    "the coordinate " + Messages.quote(name) + " has over 50,000,000 entries. Split the file.");
        }
        return slicer.read(new int[shape.length], shape);
    }

    /** This variable, repeated along those dimensions of {@code full} that it lacks. It is read whole, once. */
    NcVariable broadcastTo(NcVariable full) {
        int[] steps = strides(full.dimensions, shape);
        Object[] whole = new Object[1];
        return new NcVariable(
                name, full.dimensions, full.shape, full.chunk, type, isText, attributes, (start, count) -> {
                    whole[0] = whole[0] == null ? readAll() : whole[0];
                    int size = IntStream.of(count).reduce(1, Math::multiplyExact);
                    Object box = Array.newInstance(whole[0].getClass().getComponentType(), size);
                    for (int at = 0; at < size; at++) {
                        int source = 0;
                        for (int axis = count.length - 1, rest = at; axis >= 0; rest /= count[axis--]) {
                            source += steps[axis] * (start[axis] + rest % count[axis]);
                        }
                        System.arraycopy(whole[0], source, box, at, 1);
                    }
                    return box;
                });
    }

    /** Whether this variable labels its own dimension. */
    boolean isCoordinate() {
        return dimensions.equals(List.of(name));
    }

    /**
     * For each of the dimensions {@code outer}, how far an index into a box of this variable moves for one step along it.
     * That is 0 along a dimension that this variable lacks.
     */
    int[] strides(List<String> outer, int[] count) {
        int[] strides = new int[outer.size()];
        for (int own = dimensions.size() - 1, stride = 1; own >= 0; stride *= count[own--]) {
            strides[outer.indexOf(dimensions.get(own))] = stride;
        }
        return strides;
    }
}

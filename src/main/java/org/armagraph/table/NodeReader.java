package org.armagraph.table;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.armagraph.BadInputException;
import org.armagraph.Words;
import org.jspecify.annotations.Nullable;

/** Reads node ids and, where the table has them, their positions. */
final class NodeReader implements SideTable.Reader {
    static final SideTable.Kind KIND = new SideTable.Kind() {
        @Override
        public boolean isHeader(List<String> names) {
            List<String> keys = Role.keys(names);
            return axes(keys).length > 0 || Role.NODE.find(keys) >= 0;
        }

        @Override
        public @Nullable List<String> assumedNames(CsvFile csv) {
            return null;
        }

        @Override
        public int leastCells() {
            return 1;
        }
    };

    /** Each node's x, y and perhaps z, or its longitude and latitude; empty if it has no position. */
    final Map<String, double[]> positions = new LinkedHashMap<>();

    boolean geographic;

    private final ReadOptions options;
    private final boolean needsPositions;
    private int dimensions = -1;

    NodeReader(ReadOptions options, boolean needsPositions) {
        this.options = options;
        this.needsPositions = needsPositions;
    }

    private static int[] axes(List<String> keys) {
        for (List<Role> roles : List.of(
                List.of(Role.LONGITUDE, Role.LATITUDE), List.of(Role.X, Role.Y, Role.Z), List.of(Role.X, Role.Y))) {
            int[] columns = roles.stream().mapToInt(role -> role.find(keys)).toArray();
            if (Arrays.stream(columns).allMatch(column -> column >= 0)) {
                return columns;
            }
        }
        return new int[0];
    }

    @Override
    public Runnable start(SideTable table, List<String> names) {
        List<String> keys = Role.keys(names);
        int[] axes = axes(keys);
        if (axes.length == 0 && needsPositions) {
            throw new BadInputException("the columns " + Words.list(names)
                    + " give no positions. Name them node,lat,lon or node,x,y, or pass --edges.");
        }
        boolean degrees = axes.length > 0 && Role.LONGITUDE.matches(keys.get(axes[0]));
        if (dimensions >= 0 && (dimensions != axes.length || geographic != degrees)) {
            throw new BadInputException(
                    "the coordinates are not of the same kind as in the files before. Use one kind.");
        }
        dimensions = axes.length;
        geographic = degrees;
        Role.requireOnce(names, keys, axes);
        int id = idColumn(names, keys, axes);
        return () -> add(table, id, axes);
    }

    private int idColumn(List<String> names, List<String> keys, int[] axes) {
        int id = options.nodeColumn == null ? -1 : Role.named(names, options.nodeColumn);
        id = id >= 0 ? id : Role.NODE.find(keys);
        int[] others = IntStream.range(0, names.size())
                .filter(column -> Arrays.stream(axes).noneMatch(axis -> axis == column))
                .toArray();
        if (others.length == 0) {
            throw new BadInputException("there is no column of node ids. Add one named node.");
        }
        return id >= 0 ? id : others[others.length > 1 && others[0] == 0 && Role.isIndex(keys.get(0)) ? 1 : 0];
    }

    private void add(SideTable table, int idColumn, int[] axes) {
        String id = table.text(idColumn);
        if (id.isEmpty()) {
            throw Packer.noNode();
        }
        boolean located = !Arrays.stream(axes).allMatch(table::isMissing);
        double[] position = !located
                ? new double[0]
                : geographic
                        ? new double[] {Degrees.longitude(table.text(axes[0])), Degrees.latitude(table.text(axes[1]))}
                        : Arrays.stream(axes).mapToDouble(table::number).toArray();
        double[] earlier = positions.put(id, position);
        if (earlier != null && !Arrays.equals(earlier, position)) {
            throw new BadInputException(
                    "node " + Words.quote(id) + " is listed again at another position. Keep one row.");
        }
        Summary.requireFewNodes(positions.size());
    }
}

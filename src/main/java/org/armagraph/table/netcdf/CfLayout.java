package org.armagraph.table.netcdf;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.armagraph.BadInputException;
import org.armagraph.Messages;
import org.armagraph.table.ReadOptions;
import org.armagraph.table.Variable;
import org.armagraph.table.infer.ColumnRole;
import org.armagraph.table.rows.RowBatch;
import org.armagraph.table.scan.InputFile;
import org.armagraph.table.scan.Summary;
import org.jspecify.annotations.Nullable;

/**
 * The role of each variable of a file under the CF conventions. The data variables share their dimensions. One of
 * those runs through time, and each combination of the others is a node: a station, or a cell of a grid. In a ragged
 * array the data have the one dimension only, and a count for each station, or an index for each cell, gives the node.
 */
final class CfLayout {
    private static final Set<String> LINKS = Set.of("coordinates", "bounds", "climatology", "grid_mapping");

    final NcVariable time;
    final List<NcVariable> data;
    final List<String> unstored;

    /** Whether {@code --value-column all} would add variables: text, or those of fewer dimensions, such as a height. */
    final boolean hasExtras;

    /** The dimensions that make up a node, and their lengths. */
    final List<String> nodeDimensions;

    final int[] nodeShape;

    /** The counts or indices of a ragged array. */
    final @Nullable NcVariable ragged;

    /** Longitude and latitude, or x and y, or none. */
    final List<NcVariable> axes;

    final boolean geographic;
    private final List<NcVariable> all;
    private final ReadOptions options;

    /** The variables whose entries make up the id, and null for a dimension that has only its index. */
    private final List<@Nullable NcVariable> labels = new ArrayList<>();

    private final List<String> labelled = new ArrayList<>();

    CfLayout(List<NcVariable> all, ReadOptions options) {
        this.all = all;
        this.options = options;
        if (!options.where.isEmpty() || options.variableColumn != null) {
            throw new BadInputException(
                    "--where and --variable-column do not apply to NetCDF. Choose its variables with --value-column.");
        }
        time = findTime();
        ragged = first(v -> Stream.of("sample_dimension", "instance_dimension").anyMatch(v.attributes()::containsKey))
                .orElse(null);
        List<NcVariable> main = findData();
        List<String> dimensions = main.get(0).dimensions();
        if (ragged != null) {
            nodeDimensions = isCounted() ? ragged.dimensions() : List.of(ragged.text("instance_dimension"));
        } else {
            // Times of two dimensions are each station's own.
            Optional<String> along = time.dimensions().stream()
                    .filter(name -> time.dimensions().size() == 1
                            || first(v -> v.dimensions().equals(List.of(name)) && !v.isCoordinate())
                                    .isEmpty())
                    .reduce((earlier, later) -> later);
            nodeDimensions = dimensions.stream()
                    .filter(name -> !along.equals(Optional.of(name)))
                    .toList();
        }
        nodeShape = nodeDimensions.stream().mapToInt(this::length).toArray();
        List<NcVariable> degrees = axes(List.of("longitude|lon|degrees?_?e(ast)?", "latitude|lat|degrees?_?n(orth)?"));
        geographic = !degrees.isEmpty();
        axes = geographic ? degrees : axes(List.of("x|projection_x_coordinate", "y|projection_y_coordinate"));
        findLabels();
        List<NcVariable> rest = all.stream()
                .filter(v -> !v.equals(time)
                        && !v.equals(ragged)
                        && !main.contains(v)
                        && !axes.contains(v)
                        && !labels.contains(v))
                .toList();
        List<NcVariable> extras = rest.stream()
                .filter(v -> (v.type() != null || v.isText())
                        && !TimeAxis.isTime(v)
                        && !v.attributes().containsKey("grid_mapping_name")
                        && dimensions.containsAll(v.dimensions())
                        && Set.copyOf(v.dimensions()).size() == v.dimensions().size())
                .toList();
        boolean everything = options.valueColumns.equals(List.of("all"));
        hasExtras = !everything && !extras.isEmpty();
        data = Stream.concat(
                        main.stream(), extras.stream().filter(v -> everything).map(v -> v.broadcastTo(main.get(0))))
                .toList();
        unstored = names(
                rest.stream().filter(v -> !everything || !extras.contains(v)).toList());
    }

    static boolean hasTime(List<NcVariable> variables) {
        return variables.stream().anyMatch(v -> TimeAxis.isTime(v) || isCalledTime(v));
    }

    private static boolean isCalledTime(NcVariable variable) {
        return variable.text("standard_name").equals("time")
                || variable.text("axis").equals("T")
                || ColumnRole.TIME.matches(ColumnRole.key(variable.name()));
    }

    boolean isCounted() {
        return ragged != null && ragged.attributes().containsKey("sample_dimension");
    }

    private Optional<NcVariable> first(Predicate<NcVariable> test) {
        return all.stream().filter(test).findFirst();
    }

    private NcVariable named(String name, String flag) {
        return first(v -> v.name().equals(name))
                .orElseThrow(() -> new BadInputException("there is no variable " + Messages.quote(name) + ". Set "
                        + flag + " to one of " + Messages.list(names(all)) + "."));
    }

    private static List<String> names(List<NcVariable> variables) {
        return variables.stream().map(NcVariable::name).toList();
    }

    private int length(String dimension) {
        NcVariable holder = first(v -> v.dimensions().contains(dimension)).orElseThrow();
        return holder.shape()[holder.dimensions().indexOf(dimension)];
    }

    private NcVariable findTime() {
        if (!options.timeColumns.isEmpty()) {
            return named(options.timeColumns.get(0), "--time-column");
        }
        return first(v -> TimeAxis.isTime(v) && v.isCoordinate() && v.cells() > 1)
                .or(() -> first(v -> TimeAxis.isTime(v) && isCalledTime(v)))
                .or(() -> first(v -> v.isCoordinate() && v.type() != null && (TimeAxis.isTime(v) || isCalledTime(v))))
                .orElseThrow(() -> new BadInputException(
                        "which of " + Messages.list(names(all)) + " holds the times? Pass --time-column."));
    }

    /** Those that are named, or else all that have the dimensions of the largest. */
    private List<NcVariable> findData() {
        Set<String> linked = all.stream()
                .flatMap(v ->
                        LINKS.stream().flatMap(link -> Stream.of(v.text(link).split("\\s+", -1))))
                .collect(Collectors.toSet());
        Predicate<NcVariable> fits =
                v -> !v.equals(time) && v.type() != null && v.dimensions().containsAll(time.dimensions());
        boolean named = !options.valueColumns.isEmpty() && !options.valueColumns.equals(List.of("all"));
        List<NcVariable> found = named
                ? ColumnRole.split(names(all), options.valueColumns).stream()
                        .distinct()
                        .map(name -> named(name, "--value-column"))
                        .toList()
                : all.stream()
                        .filter(fits.and(v -> !v.equals(ragged)
                                && !v.isCoordinate()
                                && !linked.contains(v.name())
                                && !TimeAxis.isTime(v)))
                        .toList();
        Set<String> dimensions = found.stream()
                .max(Comparator.comparingLong(NcVariable::cells))
                .map(v -> Set.copyOf(v.dimensions()))
                .orElseThrow(() -> new BadInputException("none of " + Messages.list(names(all))
                        + " holds numbers along " + Messages.quote(time.name()) + ". Check --time-column."));
        List<NcVariable> alike = found.stream()
                .filter(fits.and(v -> Set.copyOf(v.dimensions()).equals(dimensions)
                        && v.dimensions().size() == dimensions.size()))
                .toList();
        if (alike.isEmpty() || (named && alike.size() < found.size()) || time.type() == null) {
            throw new BadInputException(
                    Messages.list(names(found)) + " must be numbers with the same dimensions, one of them that of "
                            + Messages.quote(time.name()) + ". Read them separately with --value-column.");
        }
        return alike;
    }

    private List<NcVariable> axes(List<String> patterns) {
        List<NcVariable> found = patterns.stream()
                .flatMap(pattern -> first(v -> v.type() != null
                                && nodeDimensions.containsAll(v.dimensions())
                                && Stream.of(v.name(), v.text("standard_name"), v.text("units"))
                                        .anyMatch(text ->
                                                text.toLowerCase(Locale.ROOT).matches(pattern)))
                        .stream())
                .toList();
        return found.size() == patterns.size() ? found : List.of();
    }

    private void findLabels() {
        Optional<NcVariable> id = options.nodeColumns.isEmpty()
                ? first(v -> v.text("cf_role").equals("timeseries_id") && nodeDimensions.containsAll(v.dimensions()))
                : Optional.of(named(options.nodeColumns.get(0), "--node-column"));
        if (id.isPresent() && !nodeDimensions.containsAll(id.get().dimensions())) {
            throw new BadInputException(Messages.quote(id.get().name())
                    + " changes with time, so it holds no node ids. Check --node-column.");
        }
        id.ifPresent(variable -> {
            labels.add(variable);
            labelled.add("");
        });
        for (int axis = 0; axis < nodeShape.length; axis++) {
            List<String> own = List.of(nodeDimensions.get(axis));
            boolean placed = axes.stream().anyMatch(v -> v.dimensions().contains(own.get(0)));
            if (id.filter(v -> v.dimensions().containsAll(own)).isEmpty()
                    && (nodeShape[axis] > 1 || placed || nodeShape.length == 1)) {
                labels.add(first(v -> v.isCoordinate() && v.dimensions().equals(own))
                        .or(() -> first(
                                v -> v.dimensions().equals(own) && ColumnRole.NODE.matches(ColumnRole.key(v.name()))))
                        .orElse(null));
                labelled.add(own.get(0));
            }
        }
    }

    int nodes() {
        long count = IntStream.of(nodeShape).asLongStream().reduce(1, Math::multiplyExact);
        Summary.requireFewNodes((int) Math.min(count, Integer.MAX_VALUE));
        return (int) count;
    }

    /** The id of a node by its number: its labels joined by underscores, as coordinates may be negative. */
    IntFunction<String> ids(InputFile file) throws IOException {
        List<IntFunction<String>> parts = new ArrayList<>();
        if (options.nodeFromFile || labels.isEmpty()) {
            String stem = file.stem();
            parts.add(node -> stem);
        }
        for (int i = 0; i < labels.size() && !(options.nodeFromFile && nodes() == 1); i++) {
            NcVariable label = labels.get(i);
            int axis = nodeDimensions.indexOf(labelled.get(i));
            parts.add(label == null ? node -> Integer.toString(index(node, axis)) : entries(label));
        }
        return node -> parts.stream().map(part -> part.apply(node)).collect(Collectors.joining("_"));
    }

    private int index(int node, int axis) {
        int rest = node;
        for (int later = nodeShape.length - 1; later > axis; later--) {
            rest /= nodeShape[later];
        }
        return rest % nodeShape[axis];
    }

    /** The entry of each node in a variable of the nodes' dimensions, as text. */
    IntFunction<String> entries(NcVariable variable) throws IOException {
        Object array = variable.readAll();
        IntFunction<String> texts;
        if (array instanceof String[] strings) {
            texts = at -> strings[at];
        } else {
            Unpacker unpacker = new Unpacker(variable);
            RowBatch cells = unpacker.unpack(array);
            texts = at -> cells.format(at, Variable.number("", unpacker.type));
        }
        int[] strides = variable.strides(nodeDimensions, variable.shape());
        return node -> texts.apply(IntStream.range(0, strides.length)
                .map(axis -> strides[axis] * index(node, axis))
                .sum());
    }
}

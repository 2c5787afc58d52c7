package org.armagraph.table.netcdf;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import org.apache.hadoop.conf.Configuration;
import org.armagraph.ArmagraphException;
import org.armagraph.BadInputException;
import org.armagraph.Messages;
import org.armagraph.table.ReadOptions;
import org.armagraph.table.infer.FormatSniffer;
import org.armagraph.table.scan.InputFile;
import org.armagraph.table.scan.NotATable;
import org.armagraph.table.scan.PartitionReader;
import org.armagraph.table.scan.Records;
import org.armagraph.table.scan.TableFile;
import org.jspecify.annotations.Nullable;

/**
 * A NetCDF file, read as a long table with a column for each data variable.
 *
 * @param size eight bytes for each cell. Tasks share out this range, whatever the length of the file
 * @param positions equal for files that place the same nodes, and null if this one places none
 */
public record NetCdfFile(
        InputFile file,
        boolean classic,
        ReadOptions options,
        long size,
        @Nullable String positions) implements TableFile {
    public static NetCdfFile detect(Configuration hadoop, InputFile file, boolean classic, ReadOptions options) {
        try (NcVariable.Source source = new NetCdfFile(file, classic, options, 0, null).open(hadoop)) {
            return guarded(() -> {
                if (options.timeColumns.isEmpty() && !CfLayout.hasTime(source.variables())) {
                    throw new NotATable(
                            new BadInputException(file.name() + " has no variable of times, with units such as"
                                    + " 'hours since 2000-01-01'. Name one with --time-column."));
                }
                CfLayout layout = new CfLayout(source.variables(), options);
                long cells = layout.data.stream().mapToLong(NcVariable::cells).sum();
                IntFunction<String> ids = layout.ids(file);
                int nodes = layout.nodes();
                String positions = layout.axes.isEmpty() || nodes == 0
                        ? null
                        : nodes + " " + ids.apply(0) + " " + ids.apply(nodes - 1);
                return new NetCdfFile(file, classic, options, Math.multiplyExact(cells, Double.BYTES), positions);
            });
        } catch (BadInputException e) {
            throw new BadInputException(file.name() + ": " + e.getMessage(), e);
        } catch (IOException e) {
            throw InputFile.unreadable(file.name(), e);
        } catch (OutOfMemoryError e) {
            // The library allocates whatever size a header claims.
            throw new BadInputException(
                    file.name()
                            + " has a damaged header, or more coordinates than fit in memory. Restore it, or raise --driver-memory.",
                    e);
        }
    }

    interface Reading<T> {
        T run() throws IOException;
    }

    /** Damage shows as any kind of exception, in the HDF5 library and in the offsets that a header gives. */
    static <T> T guarded(Reading<T> reading) throws IOException {
        try {
            return reading.run();
        } catch (ArmagraphException | NotATable e) {
            throw e;
        } catch (RuntimeException e) {
            if (e.getCause() instanceof IOException failure) {
                throw failure;
            }
            throw new BadInputException(
                    "this NetCDF file is damaged, or uses a feature that cannot be read ("
                            + Messages.quote(String.valueOf(e.getMessage())) + "). Rewrite it with nccopy -k nc4 -d 1.",
                    e);
        }
    }

    private NcVariable.Source open(Configuration hadoop) throws IOException {
        file.requireUnchanged(hadoop);
        return guarded(() -> classic ? ClassicStorage.open(hadoop, file) : Hdf5Storage.open(hadoop, file));
    }

    @Override
    public String dialect() {
        return classic ? "classic NetCDF" : "NetCDF-4";
    }

    @Override
    public List<String> omitted() {
        return List.of("attributes such as units");
    }

    @Override
    public boolean splits() {
        return true;
    }

    @Override
    public PartitionReader.Scan scan(PartitionReader reader, Configuration hadoop, long from, long to)
            throws IOException {
        NcVariable.Source source = open(hadoop);
        try {
            return guarded(() -> new NetCdfScan(reader, file, source, from, to));
        } catch (IOException | RuntimeException e) {
            source.close();
            throw e;
        }
    }

    /** The file as a table of nodes: their ids and their positions. */
    @Override
    public Records records(Configuration hadoop, FormatSniffer sniffer) throws IOException {
        try (NcVariable.Source source = open(hadoop)) {
            return guarded(() -> {
                CfLayout layout = new CfLayout(source.variables(), options);
                List<IntFunction<String>> columns = new ArrayList<>(List.of(layout.ids(file)));
                for (NcVariable axis : layout.axes) {
                    columns.add(layout.entries(axis));
                }
                List<String> names = layout.geographic ? List.of("node", "lon", "lat") : List.of("node", "x", "y");
                return new Nodes(names.subList(0, columns.size()), columns, layout.nodes());
            });
        }
    }

    private static final class Nodes implements Records {
        private final List<String> names;
        private final List<IntFunction<String>> columns;
        private final int count;
        private int node = -1;

        Nodes(List<String> names, List<IntFunction<String>> columns, int count) {
            this.names = names;
            this.columns = columns;
            this.count = count;
        }

        @Override
        public List<String> names() {
            return names;
        }

        @Override
        public boolean next() {
            return ++node < count;
        }

        @Override
        public String text(int column) {
            return columns.get(column).apply(node);
        }
    }
}

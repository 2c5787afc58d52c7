package org.armagraph.experiment;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.armagraph.ArmagraphException;
import org.armagraph.BadInputException;
import org.armagraph.job.ArchiveInfo;
import org.armagraph.job.Verify;
import org.armagraph.job.encode.BoundRequest;
import org.armagraph.linalg.SparseMatrix;
import org.armagraph.table.Locations;
import org.armagraph.table.Network;
import org.armagraph.table.read.Signals;

/**
 * Runs a grid of compressions over signals that are read once. Each run writes a real archive, measures it against
 * the original and deletes it. The table is saved after every run, and runs that it already holds are not repeated.
 */
public final class Sweep {
    public static final String NO_GRAPH = "none";

    /** The bounds of the rounding baseline, as fractions of the range, if the sweep has no absolute bound above 0. */
    private static final List<SweepBound> USUAL_ROUNDING =
            SweepBound.parse(BoundRequest.Flag.RANGE, "0.01 0.001 0.0001");

    private final Configuration hadoop;
    private final String folder;
    private final Path scratch;
    private final FileSystem files;
    private final SweepGrid grid;
    private final List<SweepGrid.Run> runs;
    private final Map<String, SweepResult> results = new LinkedHashMap<>();

    private interface Measurement {
        SweepResult.Figures take() throws IOException;
    }

    private record Step(SweepResult row, Measurement measurement) {}

    /** Checks the grid and the folder, without Spark. The sweep starts afresh unless {@link #resume} is called. */
    public Sweep(Configuration hadoop, String folder, SweepGrid grid) throws IOException {
        this.hadoop = hadoop;
        this.folder = folder;
        Path root = Locations.path(folder);
        this.scratch = new Path(root, "_run");
        this.files = scratch.getFileSystem(hadoop);
        this.grid = grid;
        this.runs = grid.runs();
        if (files.exists(root) && !files.exists(SweepResult.file(folder))) {
            for (FileStatus entry : files.listStatus(root)) {
                if (!entry.getPath().getName().startsWith(".")) {
                    throw new BadInputException(folder + " exists and is not a sweep. Choose another output.");
                }
            }
        }
        String unused = new Path(root, "_" + UUID.randomUUID()).toString();
        runs.forEach(run -> run.job(unused).check(hadoop));
    }

    /** Takes up the results that the folder already holds. */
    public void resume() throws IOException {
        if (files.exists(SweepResult.file(folder))) {
            SweepResult.read(hadoop, folder).forEach(result -> results.put(result.label(), result));
        }
    }

    /** Makes the runs that are missing or that failed before, and returns the whole table. */
    public List<SweepResult> run(Signals signals, Consumer<String> notes) throws IOException {
        Collection<Step> steps = plan(signals, notes);
        List<Step> missing = steps.stream().filter(step -> !isDone(step.row)).toList();
        if (missing.size() < steps.size()) {
            notes.accept((steps.size() - missing.size()) + " of " + steps.size() + " runs done already");
        }
        // An empty table marks a new folder as a sweep's. An old table stays until there is a result to replace it.
        boolean fresh = !files.exists(SweepResult.file(folder));
        if (fresh) {
            SweepResult.write(hadoop, folder, List.of());
        }
        try {
            for (int i = 0; i < missing.size(); i++) {
                SweepResult row = missing.get(i).row;
                notes.accept("run " + (i + 1) + " of " + missing.size() + ": " + row.label());
                files.delete(scratch, true);
                try {
                    results.put(row.label(), row.with(missing.get(i).measurement.take(), null));
                } catch (ArmagraphException e) {
                    // Parquet takes any table, so this fault is in the table and would fail every run.
                    if (row.codec().equals(SweepBaselines.PARQUET)) {
                        throw e;
                    }
                    results.put(row.label(), row.with(null, String.valueOf(e.getMessage())));
                }
                SweepResult.write(hadoop, folder, results.values());
            }
        } finally {
            files.delete(scratch, true);
            if (fresh && results.isEmpty()) {
                files.delete(SweepResult.file(folder), false);
            }
        }
        return List.copyOf(results.values());
    }

    private boolean isDone(SweepResult wanted) {
        SweepResult stored = results.get(wanted.label());
        if (stored != null && !stored.input().equals(wanted.input())) {
            throw new BadInputException(
                    folder + " holds results for other signals or another graph or table of bounds, such as "
                            + stored.label() + ". Pass --overwrite to start again, or choose another output.");
        }
        return stored != null && stored.failure() == null;
    }

    private Collection<Step> plan(Signals signals, Consumer<String> notes) {
        Map<String, String> inputs = new HashMap<>(Map.of(NO_GRAPH, String.format("%016x-0", signals.fingerprint())));
        Set<String> warnings = new LinkedHashSet<>();
        grid.graphs().forEach((label, network) -> {
            if (network != null) {
                Network.Aligned aligned = network.align(signals.nodes());
                warnings.addAll(network.notes());
                warnings.addAll(aligned.warnings());
                SparseMatrix edges = aligned.graph().adjacency();
                int hash = Arrays.deepHashCode(new Object[] {edges.rowStarts(), edges.columns(), edges.values()});
                inputs.put(label, String.format("%016x-%x", signals.fingerprint(), hash));
            }
        });
        warnings.forEach(notes);

        List<Step> steps = new ArrayList<>();
        String withoutGraph = inputs.getOrDefault(NO_GRAPH, "");
        steps.add(new Step(
                new SweepResult(SweepBaselines.PARQUET, NO_GRAPH, "", 0.0, null, withoutGraph, null, null),
                () -> SweepBaselines.parquet(signals)));
        for (SweepBound bound : roundingBounds(signals)) {
            steps.add(new Step(
                    bound.row(signals, SweepBaselines.ROUNDING, NO_GRAPH, "", withoutGraph),
                    () -> SweepBaselines.rounding(signals, bound.on(signals))));
        }
        for (SweepGrid.Run run : runs) {
            String input = inputs.getOrDefault(run.graph(), withoutGraph);
            steps.add(new Step(
                    run.bound().row(signals, run.codec(), run.graph(), run.settings(), input),
                    () -> compress(signals, run)));
        }
        return steps.stream()
                .collect(Collectors.toMap(
                        step -> step.row.label(), step -> step, (first, same) -> first, LinkedHashMap::new))
                .values();
    }

    /** The bounds at which the rounding baseline runs. Its one step for each variable suits only absolute bounds above 0. */
    private List<SweepBound> roundingBounds(Signals signals) {
        List<SweepBound> given = grid.bounds().stream()
                .filter(bound ->
                        bound.on(signals).stream().anyMatch(each -> each.absolute() > 0 && each.byNode().length == 0))
                .toList();
        return given.isEmpty() ? USUAL_ROUNDING : given;
    }

    private SweepResult.Figures compress(Signals signals, SweepGrid.Run run) {
        long start = System.nanoTime();
        ArchiveInfo archive =
                run.job(scratch.toString()).notes(repeated -> {}).run(signals).archive();
        double seconds = secondsSince(start);
        List<Verify.VariableResult> errors =
                Verify.of(scratch.toString()).against(signals).variables();
        List<SweepResult.Share> shares = IntStream.range(0, errors.size())
                .mapToObj(i -> new SweepResult.Share(
                        errors.get(i).name(),
                        archive.variables().get(i).values(),
                        archive.variables().get(i).payloadBytes(),
                        errors.get(i).rnmse(),
                        errors.get(i).largestError()))
                .toList();
        return SweepResult.Figures.of(signals.format(), shares, archive.bytes(), seconds);
    }

    static double secondsSince(long nanoTime) {
        return (System.nanoTime() - nanoTime) / 1e9;
    }
}

package org.armagraph.table.scan;

import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.armagraph.ArmagraphException;
import org.armagraph.table.TimeType;
import org.armagraph.table.rows.AbstractIterator;
import org.armagraph.table.rows.RowBatch;
import org.jspecify.annotations.Nullable;

/**
 * Packed {@link RowBatch} from one partition of a table. The partition numbers nodes and variables as it meets them, and
 * each chunk lists those that are new, so a partition that Spark computes again is still read correctly. The last chunk has no
 * rows, and carries the partition's summary.
 */
public final class Chunk implements Serializable {
    final String[] newNodes;
    final String[] newVariables;
    final byte[] rows;
    public final long firstTime;
    public final long lastTime;
    public final @Nullable Summary summary;

    Chunk(
            String[] newNodes,
            String[] newVariables,
            byte[] rows,
            long firstTime,
            long lastTime,
            @Nullable Summary summary) {
        this.newNodes = newNodes;
        this.newVariables = newVariables;
        this.rows = rows;
        this.firstTime = firstTime;
        this.lastTime = lastTime;
        this.summary = summary;
    }

    /** This chunk, unless it ends a partition whose rows are not those that {@link Summary#partitions} were taken from. */
    public Chunk requireAsBefore(Map<Integer, Long> partitions) {
        if (summary != null && !partitions.entrySet().containsAll(summary.partitions.entrySet())) {
            throw changed();
        }
        return this;
    }

    /** This chunk with its times converted from one unit to another. */
    public Chunk converted(TimeType from, TimeType to) {
        if (summary != null) {
            return this;
        }
        RowBatch batch = new RowBatch(0).unpack(rows);
        for (int row = 0; row < batch.size; row++) {
            batch.times[row] = from.convert(batch.times[row], to);
        }
        return new Chunk(
                newNodes,
                newVariables,
                batch.pack(0, batch.size),
                from.convert(firstTime, to),
                from.convert(lastTime, to),
                null);
    }

    static ArmagraphException changed() {
        return new ArmagraphException("the input changed while it was being read. Run again.");
    }

    /**
     * The rows of a partition's wanted chunks, numbered as in {@code nodes} and {@code variables}. Each result
     * overwrites the last.
     */
    public static Iterator<RowBatch> unpack(
            Iterator<Chunk> chunks, String[] nodes, List<String> variables, Predicate<Chunk> wanted) {
        Map<String, Integer> indices = new HashMap<>();
        for (String id : nodes) {
            indices.put(id, indices.size());
        }
        int[] global = new int[nodes.length];
        RowBatch rows = new RowBatch(0);
        return new AbstractIterator<>() {
            private int known;
            private int[] variableNumbers = {};

            @Override
            public @Nullable RowBatch produce() {
                while (chunks.hasNext()) {
                    Chunk chunk = chunks.next();
                    for (String id : chunk.newNodes) {
                        Integer index = indices.get(id);
                        if (index == null) {
                            throw changed();
                        }
                        global[known++] = index;
                    }
                    variableNumbers = IntStream.concat(
                                    Arrays.stream(variableNumbers),
                                    Arrays.stream(chunk.newVariables).mapToInt(variables::indexOf))
                            .toArray();
                    if (chunk.summary == null && wanted.test(chunk)) {
                        rows.clear();
                        rows.unpack(chunk.rows);
                        for (int row = 0; row < rows.size; row++) {
                            rows.nodes[row] = global[rows.nodes[row]];
                        }
                        for (int row = 0; (variables.size() > 1 || rows.hasVariables()) && row < rows.size; row++) {
                            rows.setVariable(row, variables.size() == 1 ? 0 : variableNumbers[rows.variable(row)]);
                        }
                        return rows;
                    }
                }
                return null;
            }
        };
    }
}

package org.armagraph.job.filter;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.broadcast.Broadcast;
import org.armagraph.ArmagraphException;
import org.armagraph.BadInputException;
import org.armagraph.Messages;
import org.armagraph.codec.block.Block;
import org.armagraph.codec.block.BlockStack;
import org.armagraph.codec.block.ValueType;
import org.armagraph.filter.Plan;
import org.armagraph.filter.SnapshotOperator;
import org.armagraph.table.TimeType;
import org.armagraph.table.Variable;

/**
 * Filters the stack of one span, in a task.
 *
 * @param names those of the table's variables
 */
public record StackFilter(FilterColumns columns, List<String> names, Broadcast<String[]> nodes, TimeType clock)
        implements Serializable {
    /**
     * The stack of the output, and then one block with each step's iterations and residual, the worst over the
     * variables.
     */
    public BlockStack[] apply(BlockStack stack, SnapshotOperator operator) {
        String gap = firstGap(stack);
        if (!gap.isEmpty()) {
            throw new BadInputException(gap);
        }
        Block report = new Block(stack.times(), 2);
        List<List<Block>> results = new ArrayList<>();
        for (int k = 0; k < columns.groups().size(); k++) {
            List<Variable> outputs = columns.outputs().get(k);
            List<Block> blocks = outputs.stream()
                    .map(output -> new Block(stack.times(), stack.nodes()))
                    .toList();
            Plan.Outcome outcome = operator.apply(
                    Arrays.stream(columns.groups().get(k))
                            .mapToObj(variable -> stack.get(variable).values())
                            .toArray(double[][]::new),
                    blocks.stream().map(Block::values).toArray(double[][]::new),
                    stack.steps());
            outcome.require(step -> "the snapshot at " + clock.format(stack.times()[step]));
            blocks.forEach(block -> round(block, outputs.get(0).type()));
            results.add(blocks);
            for (int step = 0; step < stack.steps(); step++) {
                raise(report, report.cell(0, step), outcome.iterations()[step]);
                raise(report, report.cell(1, step), outcome.residuals()[step]);
            }
        }
        List<Block> all = columns.arrange(
                IntStream.range(0, names.size()).mapToObj(stack::get).toList(), results);
        return new BlockStack[] {new BlockStack(all.toArray(Block[]::new)), new BlockStack(report)};
    }

    private static void raise(Block block, int cell, double value) {
        block.set(cell, Math.max(block.values()[cell], value));
    }

    private void round(Block block, ValueType type) {
        double largest = type.max();
        for (int cell = 0; cell < block.values().length; cell++) {
            if (!(Math.abs(block.values()[cell]) <= largest)) {
                throw new ArmagraphException(
                        "the filtered snapshot at " + clock.format(block.times()[cell % block.steps()])
                                + " overflows its type. Scale the readings down.");
            }
            block.set(cell, type.nearest(block.values()[cell]));
        }
    }

    /** The refusal of the first variable that has a gap, or nothing if none has. */
    public String firstGap(BlockStack stack) {
        return Arrays.stream(columns.inputs())
                .mapToObj(variable -> gap(stack.get(variable), variable))
                .filter(message -> !message.isEmpty())
                .findFirst()
                .orElse("");
    }

    /** The refusal of a block's earliest gap, or nothing if it has none. */
    private String gap(Block block, int variable) {
        int first = -1;
        for (int cell = 0; cell < block.states().length; cell++) {
            byte state = block.states()[cell];
            if (state != Block.VALUE && (first < 0 || cell % block.steps() < first % block.steps())) {
                first = cell;
            }
        }
        return first < 0
                ? ""
                : "the snapshot at " + clock.format(block.times()[first % block.steps()])
                        + " has no finite reading"
                        + (names.size() > 1 ? " of " + Messages.quote(names.get(variable)) : "") + " for node "
                        + Messages.quote(nodes.value()[first / block.steps()])
                        + ". A filter needs whole snapshots: pass --fill-gaps to interpolate first.";
    }
}

package org.armagraph.cli;

import org.armagraph.cli.flags.GraphFlags;
import org.armagraph.cli.flags.InputFlags;
import org.armagraph.cli.flags.OutputFlags;
import org.armagraph.cli.flags.VariableFlags;
import org.armagraph.graph.Shift;
import org.armagraph.table.Network;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;

/** A command that reads some variables of a table as signals on a graph, and writes another table. */
abstract class GraphSignalsCommand extends SparkCommand {
    @Mixin
    InputFlags input;

    @Mixin
    OutputFlags output;

    @Mixin
    VariableFlags variables;

    @Mixin
    private GraphFlags graph;

    /** Null if no flag gives a graph. */
    final @Nullable Network network() {
        return graph.network(hadoop(), input.options());
    }

    /** Null if none was named. */
    final Shift.@Nullable Kind shift() {
        String name = graph.shift();
        return name == null ? null : Shift.Kind.parse(name);
    }
}

package org.armagraph.job.fill;

import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import org.armagraph.codec.block.Block;
import org.armagraph.codec.block.BlockStack;
import org.armagraph.codec.block.ValueType;
import org.armagraph.filter.interpolate.ErrorModel;
import org.armagraph.filter.interpolate.GapFeatures;
import org.armagraph.filter.interpolate.Moments;
import org.armagraph.filter.interpolate.SignalWindow;
import org.armagraph.graph.Graph;
import org.jspecify.annotations.Nullable;

/** Turns a block with gaps into the stack that {@link GapFilling#blocks} describes. */
final class BlockFiller implements Serializable {
    final GapEstimator estimator;

    private final FillLimits limits;

    // The value type in parts, as Kryo cannot write its record.
    private final ValueType.Kind kind;
    private final int precision;
    private final int scale;

    /** The graph, if standard deviations are wanted. */
    private final @Nullable Graph graph;

    private final @Nullable ErrorModel errors;
    private final double[] roughness;

    /** No reading can be hidden at a node that has none, so the error of its level is added to what the trial found. */
    private final double[] levelErrors;

    /** The standard deviation of a filled value in a table too small to measure one. */
    private final double spread;

    BlockFiller(GraphSignals input, Moments moments, FillSettings settings, FittedPrior fitted) {
        ValueType type = input.signals().format().valueType();
        kind = type.kind();
        precision = type.precision();
        scale = type.scale();
        estimator = fitted.estimator();
        errors = fitted.errors();
        limits = new FillLimits(settings, moments);
        graph = settings.uncertainty ? input.graph().symmetrized() : null;
        roughness = graph == null ? new double[0] : moments.roughness();
        levelErrors = graph == null ? new double[0] : moments.levelErrors(graph.adjacency());
        spread = moments.spread();
    }

    /** The stack of a block in which nothing is filled. */
    static BlockStack unfilled(Block block, boolean uncertainty) {
        Block flags = block.frame();
        Block deviations = uncertainty ? block.frame() : flags;
        for (int cell = 0; cell < block.states().length; cell++) {
            byte state = block.states()[cell];
            deviations.states()[cell] = state == Block.VALUE || state == Block.ABSENT ? state : Block.NULL;
            flags.states()[cell] = state == Block.ABSENT ? state : Block.VALUE;
        }
        return uncertainty ? new BlockStack(block, flags, deviations) : new BlockStack(block, flags);
    }

    /** Fills the block's gaps in place, except those that are too long. Its readings stay as they are. */
    BlockStack fill(BlockWindow part, BitSet tooLong) {
        Block block = part.block;
        BlockStack stack = unfilled(block, graph != null);
        if (block.readings() + tooLong.cardinality() == block.states().length) {
            return stack;
        }
        double[] deviations = graph == null
                ? null
                : part.inner(deviations(part.window, graph)).values();
        estimator.fill(part.window);
        double[] estimates = part.inner(part.window).values();
        ValueType type = new ValueType(kind, precision, scale);
        for (int cell = 0; cell < estimates.length; cell++) {
            if (block.states()[cell] != Block.VALUE && !Double.isNaN(estimates[cell]) && !tooLong.get(cell)) {
                block.set(cell, nearestInside(type, limits.clamp(cell / block.steps(), estimates[cell])));
                stack.get(GapFilling.FLAGS).set(cell, 1);
                if (deviations != null) {
                    stack.get(GapFilling.DEVIATIONS).set(cell, deviations[cell]);
                }
            }
        }
        return stack;
    }

    private SignalWindow deviations(SignalWindow window, Graph undirected) {
        double[] deviations = new double[window.values().length];
        ErrorModel model = errors;
        if (model == null || !model.isCalibrated()) {
            Arrays.fill(deviations, spread);
        } else {
            new GapFeatures(window, undirected, roughness)
                    .forEach(
                            window.nodes(),
                            (cell, features) ->
                                    deviations[cell] = model.deviation(features, roughness[cell / window.steps()]));
        }
        Arrays.setAll(
                deviations,
                cell -> limits.isConstant(cell / window.steps())
                        ? 0
                        : Math.hypot(deviations[cell], levelErrors[cell / window.steps()]));
        return new SignalWindow(window.times(), deviations);
    }

    /** The nearest value of a type that lies within the limits, where a limit may fall between two such values. */
    private double nearestInside(ValueType type, double value) {
        double rounded = type.nearest(value);
        if (rounded >= limits.least && rounded <= limits.greatest) {
            return rounded;
        }
        double spacing = type.isFloating() ? Math.ulp((float) rounded) : Math.pow(10, -type.scale());
        return type.nearest(rounded + (rounded < limits.least ? spacing : -spacing));
    }
}

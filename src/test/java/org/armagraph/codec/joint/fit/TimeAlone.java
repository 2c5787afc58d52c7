package org.armagraph.codec.joint.fit;

import java.util.List;
import org.armagraph.codec.Effort;
import org.armagraph.codec.Fit;
import org.armagraph.codec.TestBlocks;
import org.armagraph.codec.block.Block;
import org.armagraph.codec.block.ValueType;
import org.armagraph.codec.quantize.GridSurvey;
import org.armagraph.codec.quantize.QuantizerGrid;

/** The joint codec with the graph taken away, to show what the graph gains. */
public final class TimeAlone {
    private TimeAlone() {}

    /** The bits for each reading when no node may read another, with the whole series as one block. */
    public static double bits(Block block, double bound) {
        QuantizerGrid grid = GridSurvey.of(block).choose(ValueType.DOUBLE, bound, null);
        FitSettings usual = FitSettings.of(Effort.DEFAULT);
        FitSettings alone = new FitSettings(0, 0, true, usual.refits(), usual.groups(), false, false);
        Fit fit = new JointFit(TestBlocks.noEdges(block.nodes()), grid, bound, alone);
        return TestBlocks.bitsPerReading(fit.finish(List.of(block)), block);
    }
}

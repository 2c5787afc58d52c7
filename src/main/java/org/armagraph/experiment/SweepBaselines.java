package org.armagraph.experiment;

import com.github.luben.zstd.Zstd;
import java.io.Serializable;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.armagraph.archive.Distortion;
import org.armagraph.archive.spark.Serialized;
import org.armagraph.codec.ErrorBound;
import org.armagraph.codec.block.Block;
import org.armagraph.codec.block.ValueType;
import org.armagraph.codec.bytes.ByteSink;
import org.armagraph.job.profile.ParquetSize;
import org.armagraph.table.SparkJobs;
import org.armagraph.table.Variable;
import org.armagraph.table.read.Signals;

/** The two baselines of a sweep: lossless Parquet, and uniform rounding followed by delta coding and zstd. */
final class SweepBaselines {
    static final String PARQUET = "parquet+zstd";
    static final String ROUNDING = "round+zstd";

    private static final int ZSTD_LEVEL = 19;

    /** @param frame the bytes of the times and of the mask of gaps */
    private record Sizes(long payload, long frame, Distortion errors) implements Serializable {
        Sizes plus(Sizes other) {
            return new Sizes(payload + other.payload, frame + other.frame, errors.plus(other.errors));
        }
    }

    private SweepBaselines() {}

    static SweepResult.Figures parquet(Signals signals) {
        long start = System.nanoTime();
        long bytes = ParquetSize.of(signals);
        return new SweepResult.Figures(signals.readings(), bytes, bytes, 0, 0, Sweep.secondsSince(start), List.of());
    }

    /** Rounds each variable to a step of twice its bound, takes differences in time, and compresses them. */
    static SweepResult.Figures rounding(Signals signals, List<ErrorBound> bounds) {
        long start = System.nanoTime();
        List<Variable> variables = signals.format().variables();
        double[] steps =
                bounds.stream().mapToDouble(bound -> 2 * bound.absolute()).toArray();
        List<List<Sizes>> blocks = SparkJobs.described(
                signals.spark(),
                "rounding",
                () -> signals
                        .stacks(ParquetSize.tiles(signals), ParquetSize.spans(signals))
                        .map(stack -> new Serialized<>(IntStream.range(0, steps.length)
                                .mapToObj(i -> round(
                                        stack._2().get(i),
                                        steps[i],
                                        variables.get(i).type(),
                                        i == 0))
                                .toList()))
                        .collect()
                        .stream()
                        .map(Serialized::open)
                        .toList());
        long bytes = compressed(String.join("\n", signals.nodes()).getBytes(StandardCharsets.UTF_8));
        List<SweepResult.Share> shares = new ArrayList<>();
        for (Variable variable : variables) {
            int number = shares.size();
            Sizes sum = blocks.stream()
                    .map(block -> block.get(number))
                    .reduce(new Sizes(0, 0, Distortion.NONE), Sizes::plus);
            bytes += sum.payload + sum.frame;
            shares.add(new SweepResult.Share(
                    variable.name(),
                    signals.range(number).readings(),
                    sum.payload,
                    sum.errors.rnmse(),
                    sum.errors.largest()));
        }
        return SweepResult.Figures.of(signals.format(), shares, bytes, Sweep.secondsSince(start));
    }

    /**
     * Codes q = round(x / step) as the varint zigzag(q − previous q) + 1. The varint 0 is an escape, followed by the double
     * itself, for a reading whose q is too large. A text is its length and its bytes. Lossless integers have a step of 1.
     */
    private static Sizes round(Block block, double wanted, ValueType type, boolean withTimes) {
        double step = wanted > 0 || type.isFloating() || type.scale() > 0 ? wanted : 1;
        Block restored = block.frame();
        ByteSink codes = new ByteSink();
        long previous = 0;
        for (int cell = 0; cell < block.states().length; cell++) {
            if (block.states()[cell] != Block.VALUE) {
                continue;
            }
            double level = Math.rint(block.values()[cell] / step);
            String text = block.text(cell);
            if (text != null) {
                codes.writeSection(text.getBytes(StandardCharsets.UTF_8));
                restored.copy(cell, block, cell);
            } else if (Math.abs(level) < 0x1p52 && Double.isFinite(level * step) && block.exact(cell) == null) {
                codes.writeUnsigned(ByteSink.zigzag((long) level - previous) + 1);
                previous = (long) level;
                restored.set(cell, level * step);
            } else {
                long bits = Double.doubleToRawLongBits(block.values()[cell]);
                codes.writeByte(0);
                for (int shift = Long.SIZE - Byte.SIZE; shift >= 0; shift -= Byte.SIZE) {
                    codes.writeByte((int) (bits >>> shift) & 0xFF);
                }
                restored.copy(cell, block, cell);
            }
        }
        ByteSink frame = new ByteSink().writeSection(block.states());
        for (int i = 0; withTimes && i < block.steps(); i++) {
            frame.writeUnsigned(block.times()[i] - (i == 0 ? 0 : block.times()[i - 1]));
        }
        return new Sizes(
                compressed(codes.toArray()), compressed(frame.toArray()), Distortion.of(block, restored, type));
    }

    private static long compressed(byte[] bytes) {
        return Zstd.compress(bytes, ZSTD_LEVEL).length;
    }
}

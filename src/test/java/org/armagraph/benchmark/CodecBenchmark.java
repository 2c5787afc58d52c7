package org.armagraph.benchmark;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import org.armagraph.SharedData;
import org.armagraph.codec.Block;
import org.armagraph.codec.Codec;
import org.armagraph.codec.Effort;
import org.armagraph.codec.FrameCoder;
import org.armagraph.codec.TestBlocks;
import org.armagraph.codec.ValueType;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.options.CommandLineOptions;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.VerboseMode;

/**
 * Codes the ERA5 month as one block at a bound of 0.01, on one core, beside the {@code zfp} command on the same month
 * repeated eight times. Arguments go to JMH.
 */
@State(Scope.Thread)
@Fork(1)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 5, time = 1)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@OperationsPerInvocation(CodecBenchmark.NODES * CodecBenchmark.STEPS)
public class CodecBenchmark {
    static final int NODES = 1617;
    static final int STEPS = 744;
    private static final String SET = "era5-uk-t2m";
    private static final double BOUND = 0.01;
    private static final int REPEATS = 8;

    @Param
    public Effort effort;

    private Block block;
    private Codec codec;
    private byte[] frame;
    private byte[] payload;

    @Setup
    public void fit() {
        block = TestBlocks.real(SET);
        codec = TestBlocks.joint(block, TestBlocks.realGraph(SET), ValueType.DOUBLE, BOUND, effort);
        frame = FrameCoder.encode(block);
        payload = codec.encode(block);
    }

    @Benchmark
    public List<byte[]> encode() {
        return List.of(FrameCoder.encode(block), codec.encode(block));
    }

    @Benchmark
    public Block decode() {
        Block restored = FrameCoder.decode(frame, NODES);
        codec.decode(payload, restored);
        return restored;
    }

    public static void main(String[] args) throws Exception {
        Collection<RunResult> results = new Runner(new OptionsBuilder()
                        .parent(new CommandLineOptions(args))
                        .include(CodecBenchmark.class.getName())
                        .verbosity(VerboseMode.SILENT)
                        .shouldFailOnError(true)
                        .build())
                .run();
        Path folder = Files.createTempDirectory("zfp");
        Path raw = Files.write(folder.resolve("raw"), repeated());
        Path packed = folder.resolve("packed");
        double encode = zfp("-i", raw, "-z", packed);
        double decode = zfp("-z", packed, "-o", raw);
        for (Path path : List.of(raw, packed, folder)) {
            Files.delete(path);
        }
        System.out.printf(Locale.ROOT, "zfp      encode %5.1f, decode %5.1f M values/s%n", encode, decode);
        for (RunResult result : results) {
            boolean encoding = result.getParams().getBenchmark().endsWith("encode");
            double speed = result.getPrimaryResult().getScore();
            System.out.printf(
                    Locale.ROOT,
                    "%-8s %s %5.1f +- %.1f M values/s, %.2f times zfp%n",
                    result.getParams().getParam("effort"),
                    encoding ? "encode" : "decode",
                    speed,
                    result.getPrimaryResult().getScoreError(),
                    speed / (encoding ? encode : decode));
        }
    }

    private static byte[] repeated() {
        double[][] snapshots = SharedData.snapshots(SET);
        byte[] bytes = new byte[REPEATS * NODES * STEPS * Double.BYTES];
        ByteBuffer buffer = ByteBuffer.wrap(bytes).order(ByteOrder.nativeOrder());
        for (int step = 0; step < REPEATS * STEPS; step++) {
            Arrays.stream(snapshots[step % STEPS]).forEach(buffer::putDouble);
        }
        return bytes;
    }

    /** The median of five runs, in millions of values a second. */
    private static double zfp(Object... files) throws IOException, InterruptedException {
        List<String> command =
                new ArrayList<>(List.of("zfp", "-q", "-d", "-2", "" + NODES, "" + REPEATS * STEPS, "-a", "" + BOUND));
        Arrays.stream(files).map(Object::toString).forEach(command::add);
        double[] speeds = new double[5];
        for (int run = 0; run < speeds.length; run++) {
            long start = System.nanoTime();
            if (new ProcessBuilder(command).inheritIO().start().waitFor() != 0) {
                throw new IOException("zfp failed");
            }
            speeds[run] = 1e3 * REPEATS * NODES * STEPS / (System.nanoTime() - start);
        }
        Arrays.sort(speeds);
        return speeds[speeds.length / 2];
    }
}

package org.armagraph.benchmark;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.streaming.Trigger;
import org.armagraph.TestSpark;
import org.armagraph.job.ArchiveInfo;
import org.armagraph.job.Compress;
import org.armagraph.job.Decompress;
import org.armagraph.job.Verify;
import org.armagraph.table.HadoopSettings;
import org.armagraph.table.Layout;

/**
 * Streams a table into an archive, one time a batch, and compares the result with the table and with one compress. The
 * first runs of the stream are processes of their own, each killed with SIGKILL at a random moment. Arguments: a scratch
 * folder, the table, the option maxError and the number of kills. A run that is stopped goes on from its checkpoint.
 */
public final class StreamBenchmark {
    /** About the time of a batch in a cold JVM, so that a kill may fall anywhere in one. */
    private static final int KILL_WINDOW_MILLIS = 1500;

    private StreamBenchmark() {}

    public static void main(String[] args) throws Exception {
        Path folder = Path.of(args[0]);
        SparkSession spark = TestSpark.session();
        if (args.length == 3) {
            stream(spark, folder, args[1], args[2]);
            return;
        }
        String exact = folder.resolve("exact").toString();
        if (!Files.exists(folder.resolve("exact"))) {
            Compress.to(exact).maxError(0).run(spark, args[1]);
        }
        Dataset<Row> table = Decompress.of(exact).layout(Layout.LONG).read(spark);
        if (!Files.exists(folder.resolve("landing"))) {
            deliver(table, Files.createDirectories(folder.resolve("landing")));
        }

        Random random = new Random(1);
        for (int kill = 0; kill < Integer.parseInt(args[3]); kill++) {
            runAndKill(folder, table.schema().toDDL(), args[2], random.nextInt(KILL_WINDOW_MILLIS));
        }
        stream(spark, folder, table.schema().toDDL(), args[2]);

        String streamed = folder.resolve("streamed").toString();
        ArchiveInfo stream = ArchiveInfo.read(HadoopSettings.of(spark), streamed);
        System.out.printf(
                Locale.ROOT,
                "%,d batches: %,d readings in %,d bytes and %d segments; verify compared %,d%n",
                stream.steps(),
                stream.values(),
                stream.bytes(),
                stream.segments(),
                Verify.of(streamed).against(table).compared());
        for (String quantizer : List.of("auto", "grid")) {
            String path = folder.resolve(quantizer).toString();
            table.write()
                    .format("armagraph")
                    .options(Map.of("maxError", args[2], "quantizer", quantizer))
                    .mode("overwrite")
                    .save(path);
            ArchiveInfo once = ArchiveInfo.read(HadoopSettings.of(spark), path);
            System.out.printf(
                    Locale.ROOT,
                    "one compress with the quantizer %s: %,d readings in %,d bytes; ratio %.3f%n",
                    quantizer,
                    once.values(),
                    once.bytes(),
                    (double) stream.bytes() / once.bytes());
        }
        spark.stop();
    }

    private static void stream(SparkSession spark, Path folder, String columns, String bound) throws Exception {
        spark.readStream()
                .schema(columns)
                .option("maxFilesPerTrigger", 1)
                .json(folder.resolve("landing").toString())
                .writeStream()
                .format("armagraph")
                .option("maxError", bound)
                .option("checkpointLocation", folder.resolve("checkpoint").toString())
                .trigger(Trigger.AvailableNow())
                .start(folder.resolve("streamed").toString())
                .awaitTermination();
    }

    /** Lets a new process finish one batch, and kills it a while later. */
    private static void runAndKill(Path folder, String columns, String bound, int millis) throws Exception {
        List<String> command = new ArrayList<>(
                List.of(Path.of(System.getProperty("java.home"), "bin", "java").toString()));
        command.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
        command.addAll(List.of("-Djava.io.tmpdir=" + folder, "-cp", System.getProperty("java.class.path")));
        command.addAll(List.of(StreamBenchmark.class.getName(), folder.toString(), columns, bound));
        long before = finished(folder);
        Process run = new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(folder.resolve("run.log").toFile())
                .start();
        try {
            while (run.isAlive() && finished(folder) == before) {
                Thread.sleep(10);
            }
            Thread.sleep(millis);
            if (!run.isAlive()) {
                throw new IllegalStateException(
                        "the stream ended by itself: " + Files.readString(folder.resolve("run.log")));
            }
        } finally {
            run.destroyForcibly().waitFor();
        }
        ArchiveInfo left = ArchiveInfo.read(
                HadoopSettings.of(TestSpark.session()),
                folder.resolve("streamed").toString());
        System.out.printf(
                "killed: Spark has %d batches, the archive %d in version %d, beside %d unused files%n",
                finished(folder), left.steps(), left.version(), left.unusedFiles());
    }

    /** How many batches Spark's checkpoint has as done. */
    private static long finished(Path folder) {
        String[] names = folder.resolve("checkpoint/commits").toFile().list((parent, name) -> name.matches("\\d+"));
        return names == null
                ? 0
                : List.of(names).stream().mapToLong(Long::parseLong).max().orElse(-1) + 1;
    }

    /** Spark takes files in the order of their modification times. */
    private static void deliver(Dataset<Row> table, Path landing) throws IOException {
        Map<String, List<String>> byTime = new TreeMap<>();
        for (Row row : table.selectExpr("string(time)", "to_json(struct(*))").collectAsList()) {
            byTime.computeIfAbsent(row.getString(0), time -> new ArrayList<>()).add(row.getString(1));
        }
        long number = 0;
        for (List<String> lines : byTime.values()) {
            Path file = Files.write(landing.resolve(number + ".json"), lines);
            Files.setLastModifiedTime(file, FileTime.fromMillis(1_700_000_000_000L + 1000 * number++));
        }
    }
}

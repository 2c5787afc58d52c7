package org.armagraph.benchmark;

import com.sun.management.OperatingSystemMXBean;
import java.lang.management.ManagementFactory;
import java.lang.reflect.Constructor;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.Statement;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.function.LongSupplier;
import org.apache.commons.io.FileUtils;
import org.apache.commons.lang3.reflect.FieldUtils;
import org.apache.commons.lang3.reflect.MethodUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.armagraph.TestSpark;
import org.armagraph.job.Compress;
import org.armagraph.table.ReadOptions;

/**
 * Times the reading of clean CSV and Parquet, in alternating pairs and by processor time.
 *
 * <ul>
 *   <li>A whole {@code compress} of the file, beside one of Spark's own DataFrame of it, given its schema.
 *   <li>If {@code ARMAGRAPH_RELEASE1} is the path of release 1's jar: one core's pass from the file to packed rows, beside
 *       that release's. The argument is the number of readings for this.
 * </ul>
 */
public final class ReaderBenchmark {
    private static final Map<String, String> TABLES =
            new TreeMap<>(Map.of("long", "FROM t", "wide", "PIVOT t ON node USING first(value) ORDER BY time"));

    private ReaderBenchmark() {}

    private interface Comparison {
        /** @param parquet the same table as Parquet */
        void run(Path file, Path parquet) throws Exception;
    }

    public static void main(String[] args) throws Exception {
        String release1 = System.getenv("ARMAGRAPH_RELEASE1");
        if (release1 != null) {
            onEachFile((long) Double.parseDouble(args[0]), (file, parquet) -> againstRelease1(file, Path.of(release1)));
        }
        onEachFile(10_000_000, ReaderBenchmark::againstSpark);
    }

    private static void onEachFile(long readings, Comparison comparison) throws Exception {
        Path folder = Files.createTempDirectory("reader-benchmark");
        try (Connection duck = DriverManager.getConnection("jdbc:duckdb:");
                Statement sql = duck.createStatement()) {
            sql.execute("CREATE TABLE t AS SELECT timestamp '2024-01-01' + to_minutes(i // 200) AS time,"
                    + " 'n' || (i % 200) AS node, round(20 * sin(i / 7e4) + hash(i) % 100 / 50, 2) AS value"
                    + " FROM range(" + readings + ") r(i)");
            for (Map.Entry<String, String> table : TABLES.entrySet()) {
                Path parquet = folder.resolve(table.getKey() + ".parquet");
                for (Path file : List.of(parquet, folder.resolve(table.getKey() + ".csv"))) {
                    sql.execute("COPY (" + table.getValue() + ") TO '" + file + "'");
                    comparison.run(file, parquet);
                }
            }
        } finally {
            FileUtils.deleteDirectory(folder.toFile());
        }
    }

    private static void againstSpark(Path file, Path parquet) throws Exception {
        SparkSession spark = TestSpark.session();
        Dataset<Row> typed = spark.read().parquet(parquet.toString());
        Dataset<Row> frame = file.equals(parquet)
                ? typed
                : spark.read().schema(typed.schema()).option("header", true).csv(file.toString());
        Compress job = Compress.to(file + ".arma").maxError(0.1).overwriting();
        pairs(
                file.getFileName() + ", a whole compress, against Spark's reader",
                ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class)::getProcessCpuTime,
                1,
                3,
                1,
                () -> job.run(spark, file.toString()).archive().values(),
                () -> job.run(frame).archive().values());
    }

    private static void againstRelease1(Path file, Path jar) throws Exception {
        URL classes = Compress.class.getProtectionDomain().getCodeSource().getLocation();
        pairs(
                file.getFileName() + ", the read pass, against release 1",
                ManagementFactory.getThreadMXBean()::getCurrentThreadCpuTime,
                2,
                11,
                2,
                pass(classes, "read.SignalFiles", "scan.PartitionReader", file),
                pass(jar.toUri().toURL(), "SignalFiles", "Packer", file));
    }

    /** Prints the quartiles of the time of {@code ours} over that of {@code peer}, which must give the same result. */
    private static void pairs(
            String title, LongSupplier clock, int warmUps, int count, int repeats, Callable<?> ours, Callable<?> peer)
            throws Exception {
        double[] ratios = new double[count];
        for (int pair = -warmUps; pair < count; pair++) {
            long[] nanos = new long[2];
            Object[] results = new Object[2];
            // The order is ABBA, since whichever goes first in a short pair measures differently.
            for (int turn = 0; turn < 2 * repeats; turn++) {
                int way = (pair + (turn + 1) / 2) & 1;
                long start = clock.getAsLong();
                results[way] = (way == 0 ? ours : peer).call();
                nanos[way] += clock.getAsLong() - start;
            }
            if (!results[0].equals(results[1])) {
                throw new AssertionError(title + ": the results differ");
            }
            ratios[Math.max(0, pair)] = (double) nanos[0] / (double) nanos[1];
        }
        Arrays.sort(ratios);
        System.out.printf(
                Locale.ROOT,
                "%s: %.2f of the time (quartiles %.2f and %.2f)%n",
                title,
                ratios[count / 2],
                ratios[count / 4],
                ratios[count - 1 - count / 4]);
    }

    /** A pass that gives its checksum. The classes are loaded afresh, so that each build and file gets its own compiled code. */
    private static Callable<?> pass(URL build, String filesClass, String readerClass, Path file) throws Exception {
        ClassLoader libraries = new ClassLoader(ReaderBenchmark.class.getClassLoader()) {
            @Override
            protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
                if (name.startsWith("org.armagraph.")) {
                    throw new ClassNotFoundException(name);
                }
                return super.loadClass(name, resolve);
            }
        };
        ClassLoader loader = new URLClassLoader(new URL[] {build}, libraries);
        Configuration hadoop = new Configuration();
        Object options = loader.loadClass(ReadOptions.class.getName())
                .getMethod("defaults")
                .invoke(null);
        return () -> {
            Object files = create(loader, filesClass, hadoop, file.toString(), options);
            Object settings = call(files, "guess");
            List<?> pieces = (List<?>) ((List<?>) call(files, "tasks", 1L << 40, settings)).get(0);
            List<Object> parts = List.of(call(pieces.get(0), "part", hadoop));
            Object last = null;
            for (Iterator<?> chunks = (Iterator<?>) create(loader, readerClass, 0, parts.iterator(), options, settings);
                    chunks.hasNext(); ) {
                last = chunks.next();
            }
            return FieldUtils.readField(FieldUtils.readField(last, "summary", true), "checksum", true);
        };
    }

    private static Object create(ClassLoader loader, String name, Object... arguments) throws Exception {
        Constructor<?> constructor =
                loader.loadClass("org.armagraph.table." + name).getDeclaredConstructors()[0];
        constructor.setAccessible(true);
        return constructor.newInstance(arguments);
    }

    private static Object call(Object target, String name, Object... arguments) throws Exception {
        return MethodUtils.invokeMethod(target, true, name, arguments);
    }
}

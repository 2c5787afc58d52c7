package org.armagraph.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.SparkSession;
import org.armagraph.TestSpark;
import org.armagraph.experiment.SweepResult;
import org.armagraph.report.SweepReport;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SweepCommandTest {
    @TempDir
    Path folder;

    private final StringWriter messages = new StringWriter();
    private final double[] readings = new double[6 * 100];

    @BeforeEach
    void writeFiles() throws IOException {
        Random random = new Random(4);
        StringBuilder signals = new StringBuilder("time,node,value\n");
        for (int cell = 0; cell < readings.length; cell++) {
            readings[cell] = 10 * Math.sin(cell / 60.0) + random.nextGaussian();
            signals.append(cell / 6 + ",n" + cell % 6 + "," + readings[cell] + "\n");
        }
        Files.writeString(folder.resolve("signals.csv"), signals);
        Files.writeString(folder.resolve("nodes.csv"), "node,x,y\nn0,0,0\nn1,1,0\nn2,2,1\nn3,3,3\nn4,0,5\nn5,2,7\n");
        Files.writeString(folder.resolve("sweep.conf"), """
                input = DIR/signals.csv
                nodes = DIR/nodes.csv
                output = DIR/out
                codec = predictive, joint
                graph = knn:2
                max-error = 0.25
                orders = 1,1 3,0
                """.replace("DIR", folder.toString()));
    }

    private int sweep(String... flags) {
        messages.getBuffer().setLength(0);
        String[] args = Stream.concat(Stream.of("sweep", "--config", folder + "/sweep.conf"), Arrays.stream(flags))
                .toArray(String[]::new);
        return Main.run(args, new PrintWriter(new StringWriter()), new PrintWriter(messages));
    }

    private List<SweepResult> results() {
        return SweepResult.read(new Configuration(), folder + "/out");
    }

    @Test
    void runsTheGridOnceAndResumes() throws IOException {
        SparkSession spark = TestSpark.session();
        assertThat(sweep()).as("%s", messages).isZero();
        List<SweepResult> first = results();
        assertThat(first.stream().map(SweepResult::label))
                .containsExactly(
                        "parquet+zstd max-error=0",
                        "round+zstd max-error=0.25",
                        "joint graph=knn:2 max-error=0.25",
                        "predictive graph=knn:2 orders=1,1 max-error=0.25",
                        "predictive graph=knn:2 orders=3,0 max-error=0.25");
        assertThat(first.get(4).failure()).contains("Q of 1 or more");
        double errors = Arrays.stream(readings)
                .map(x -> Math.pow(x - Math.rint(2 * x) / 2, 2))
                .sum();
        double rnmse =
                Math.sqrt(errors / Arrays.stream(readings).map(x -> x * x).sum());
        assertThat(first.get(1).figures().rnmse()).isCloseTo(rnmse, within(1e-12));
        for (SweepResult result : first.subList(1, 4)) {
            assertThat(result.figures().largestError()).isBetween(0.2, 0.25);
            assertThat(result.figures().bytes()).isGreaterThan(result.figures().payloadBytes());
        }

        assertThat(sweep("--graph", "none,knn:2", "--orders", "1,1")).isZero();
        assertThat(messages.toString()).contains("4 of 5 runs done already", "run 1 of 1: joint max-error=0.25");
        assertThat(results()).hasSize(6).startsWith(first.toArray(SweepResult[]::new));
        assertThat(spark.read()
                        .parquet(folder + "/out")
                        .where("bits_per_value = 8 * bytes / 600")
                        .count())
                .isEqualTo(5);

        Files.writeString(folder.resolve("signals.csv"), "time,node,value\n1,n0,2\n");
        assertThat(sweep()).isEqualTo(2);
        assertThat(messages.toString()).contains("other signals", "--overwrite");
        assertThat(results()).hasSize(6);

        Files.writeString(folder.resolve("signals.csv"), "time,node,value\n1,n0,2\n1,n0,3\n");
        assertThat(sweep("--overwrite")).isEqualTo(2);
        assertThat(messages.toString()).contains("run 1 of", "duplicate rows");
        assertThat(results()).hasSize(6);
    }

    @Test
    void eachVariableHasItsOwnBoundAndFigures() throws IOException {
        StringBuilder table = new StringBuilder("time,node,Air temp,P,sky\n");
        for (int cell = 0; cell < readings.length; cell++) {
            table.append(cell / 6 + ",n" + cell % 6 + "," + readings[cell] + "," + (1e5 + 30 * readings[599 - cell])
                    + ",clear\n");
        }
        Path input = Files.writeString(folder.resolve("table.csv"), table);
        Path out = folder.resolve("out");
        Cli.run("sweep", "--input", input, "--max-error", 0.5, "--output", out).failed(2, "'Air temp'", "'P'");
        Cli.run(
                        "sweep",
                        "--input",
                        input,
                        "--max-error",
                        "0 Air temp=0.25,P=8",
                        "--max-relative-error",
                        0.01,
                        "--output",
                        out)
                .succeeded();

        List<SweepResult> runs = results();
        assertThat(runs.stream().map(SweepResult::label))
                .containsExactly(
                        "parquet+zstd max-error=0",
                        "round+zstd max-error=Air temp=0.25,P=8",
                        "joint max-error=0",
                        "joint max-error=Air temp=0.25,P=8",
                        "joint max-relative-error=0.01");
        for (SweepResult run : List.of(runs.get(1), runs.get(3))) {
            List<SweepResult.Share> shares = run.figures().variables();
            assertThat(shares.stream().map(SweepResult.Share::name)).containsExactly("Air temp", "P", "sky");
            assertThat(shares.get(0).largestError()).isBetween(0.2, 0.25);
            assertThat(shares.get(1).largestError()).isBetween(7.0, 8.0);
            assertThat(shares.get(2).largestError()).isZero();
            // The pressure's large values must not hide the temperature's error.
            assertThat(run.figures().rnmse()).isCloseTo(shares.get(0).rnmse() / Math.sqrt(2), within(1e-5));
        }
        assertThat(TestSpark.session()
                        .read()
                        .parquet(out.toString())
                        .where("variables[2].readings = 600")
                        .count())
                .isEqualTo(4);
        assertThat(SweepReport.html("out", runs)).contains("<td>Air temp</td>", "<th>max-relative-error=0.01</th>");
    }

    @Test
    void aFaultyGridIsRefusedBeforeAnythingIsWritten() {
        Map.of(
                        "--codec=zip",
                        "no codec 'zip'",
                        "--codec=joint",
                        "orders applies to none of the codecs",
                        "--graph=none",
                        "the predictive codec needs a graph",
                        "--graph=edges",
                        "needs --edges",
                        "--max-error=none",
                        "the joint codec needs a bound",
                        "--max-error=-1",
                        "not negative",
                        "--orders=1,2,3",
                        "Give pairs",
                        "--bits=many",
                        "--bits",
                        "--output=" + folder,
                        "is not a sweep")
                .forEach((flag, message) -> {
                    assertThat(sweep(flag)).as(flag).isEqualTo(2);
                    assertThat(messages.toString()).contains(message).hasLineCount(1);
                });
        assertThat(folder.resolve("out")).doesNotExist();
    }

    @Test
    void boundsMayComeFromColumnsOfTheNodes() throws IOException {
        StringBuilder table = new StringBuilder("time,a,b\n");
        for (int step = 0; step < 100; step++) {
            table.append(step + "," + readings[6 * step] + "," + readings[6 * step + 1] + "\n");
        }
        Path input = Files.writeString(folder.resolve("two.csv"), table);
        Path bounds = Files.writeString(folder.resolve("bounds.csv"), "node,tight\na,0\nb,0.125\n");
        Object[] sweep = {
            "sweep",
            "--input",
            input,
            "--nodes",
            bounds,
            "--max-error-column",
            "tight",
            "--output",
            folder.resolve("out")
        };
        Cli.run(sweep).succeeded();
        SweepResult run = results().get(results().size() - 1);
        assertThat(run.label()).isEqualTo("joint max-error-column=tight");
        assertThat(run.measured().largestError()).isBetween(0.05, 0.125);
        Files.writeString(bounds, "node,tight\na,0\nb,0.5\n");
        Cli.run(sweep).failed(2, "--overwrite");
    }
}

package org.armagraph.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.armagraph.SharedData;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Small files on which filtering or filling once gave a wrong answer without a word. */
class RepairInputsTest {
    private static final Path INPUTS = Path.of("src/test/resources/inputs");

    @TempDir
    private Path folder;

    private Cli run(String command, String input, Object... flags) {
        Stream<Object> common = Stream.of(
                command, "--input", INPUTS.resolve(input), "--output", folder.resolve("out.csv"), "--overwrite");
        return Cli.run(Stream.concat(common, Arrays.stream(flags)).toArray());
    }

    /** The output's values, row by row, with NaN for a gap. */
    private double[] values() {
        return SharedData.rows(folder.resolve("out.csv")).stream()
                .skip(1)
                .flatMap(row -> Arrays.stream(row).skip(1))
                .mapToDouble(cell -> cell.isEmpty() ? Double.NaN : Double.parseDouble(cell))
                .toArray();
    }

    @Test
    void aLevelThatMovesIsReportedAndTheRandomWalkKeepsIt() {
        Path edges = INPUTS.resolve("path-edges.csv");
        assertThat(run("filter", "constant.csv", "--edges", edges, "--response", "tikhonov:2")
                        .succeeded()
                        .err())
                .contains("warning", "--shift random-walk");
        assertThat(values()).containsExactly(new double[] {247, 326, 247}, within(1.0));
        for (String response : List.of("tikhonov:2", "heat:3", "lowpass:0.5")) {
            assertThat(run("filter", "constant.csv", "--edges", edges, "--response", response, "--shift", "random-walk")
                            .succeeded()
                            .err())
                    .doesNotContain("warning");
            assertThat(values()).containsExactly(new double[] {280, 280, 280}, within(3e-4));
        }
    }

    @Test
    void aCutOffBeyondTheFrequenciesIsReported() {
        assertThat(run(
                                "filter",
                                "constant.csv",
                                "--edges",
                                INPUTS.resolve("path-edges.csv"),
                                "--response",
                                "highpass:3")
                        .succeeded()
                        .err())
                .contains("warning: highpass:3 passes nothing", "from 0 to 2");
    }

    @Test
    void filledValuesStayWithinTheLimits() {
        Path nodes = INPUTS.resolve("rain-nodes.csv");
        run("interpolate", "rain.csv", "--nodes", nodes).succeeded();
        assertThat(Arrays.stream(values()).min()).hasValue(0);
        run("interpolate", "rain.csv", "--nodes", nodes, "--min", -5).succeeded();
        assertThat(Arrays.stream(values()).min().orElseThrow()).isBetween(-5.0, -0.01);
        run("interpolate", "outage.csv", "--nodes", nodes, "--max", 2).succeeded();
        assertThat(Arrays.stream(values()).filter(value -> value > 2).toArray()).containsExactly(12.5, 12, 11);
        run("interpolate", "rain.csv", "--min", 3, "--max", 2).failed(2, "--min 3", "--max 2");
    }

    @Test
    void aLongOutageStays() {
        assertThat(run("interpolate", "outage.csv", "--max-gap", "3h")
                        .succeeded()
                        .out())
                .contains("0 gaps filled, 60 left");
        assertThat(Arrays.stream(values()).filter(Double::isNaN).count()).isEqualTo(60);
        assertThat(run("interpolate", "outage.csv", "--max-gap", "20h")
                        .succeeded()
                        .out())
                .contains("60 gaps filled, 0 left");
        run("interpolate", "outage.csv", "--max-gap", "3").failed(2, "--max-gap 3", "Add a unit");
    }

    @Test
    void absentTimesAreReportedOrCreated() {
        assertThat(run("interpolate", "missing-hours.csv").succeeded().err())
                .contains("warning", "2 times", "--step 1h");
        assertThat(run("interpolate", "missing-hours.csv", "--step", "1h")
                        .succeeded()
                        .err())
                .doesNotContain("warning");
        assertThat(values()).containsExactly(new double[] {0, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 6, 7}, within(1e-9));
        run("interpolate", "missing-hours.csv", "--step", "1ms").failed(2, "--step 1ms", "longer step");
    }
}

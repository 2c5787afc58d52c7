package org.armagraph.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.armagraph.SharedData;
import org.armagraph.filter.interpolate.SignalWindow;
import org.armagraph.filter.learned.Fields;
import org.armagraph.report.Browser;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Detection, filling and banks from file to file, on eight nodes in a row. */
class RepairCommandsTest {
    private static final int NODES = 8;
    private static final int STEPS = 400;

    private final SignalWindow truth = Fields.synthetic(NODES, STEPS, 1);

    @TempDir
    private Path folder;

    private Path edges() throws IOException {
        return Files.write(
                folder.resolve("edges.csv"),
                Stream.concat(
                                Stream.of("src,dst"),
                                IntStream.range(1, NODES).mapToObj(node -> "n" + (node - 1) + ",n" + node))
                        .toList());
    }

    /** A long table whose further columns follow from each cell. */
    private Path table(String columns, IntFunction<String> cells) throws IOException {
        Stream<String> rows = IntStream.range(0, NODES * STEPS)
                .mapToObj(cell -> cell % STEPS + ",n" + cell / STEPS + "," + cells.apply(cell));
        return Files.write(
                folder.resolve("in.csv"),
                Stream.concat(Stream.of("time,node," + columns), rows).toList());
    }

    /** The rows of an output, by cell, after checking its further columns. */
    private static Map<Integer, String[]> read(Path file, String columns) {
        List<String[]> rows = SharedData.rows(file);
        assertThat(String.join(",", rows.get(0))).isEqualTo("time,node," + columns);
        return rows.stream()
                .skip(1)
                .collect(Collectors.toMap(
                        row -> Integer.parseInt(row[1].substring(1)) * STEPS + Integer.parseInt(row[0]), row -> row));
    }

    @Test
    void suspectsOfOneVariableAreFoundReplacedAndDrawnWhileTheOthersStay() throws Exception {
        double[] values = truth.values();
        Path input = table(
                "temp,wind,note",
                cell -> (cell % 9 == 0 ? "" : values[cell] + (cell == 1004 ? 9 : 0)) + ","
                        + (cell == 5 ? "" : 2 * values[cell]) + ",x" + cell % 3);
        Path suspects = folder.resolve("suspects.csv");
        assertThat(Cli.run("detect", "--input", input, "--output", suspects)
                        .succeeded()
                        .out())
                .contains("1 suspect", "spike 1");
        String[] spike = read(suspects, "value,expected,score,kind,variable").get(1004);
        assertThat(Double.parseDouble(spike[3])).isCloseTo(values[1004], within(1.0));
        assertThat(spike).endsWith("spike", "temp");

        Path output = folder.resolve("whole.csv");
        Cli run = Cli.run(
                        "interpolate",
                        "--input",
                        input,
                        "--variables",
                        "temp",
                        "--suspects",
                        suspects,
                        "--uncertainty",
                        "--output",
                        output)
                .succeeded();
        assertThat(run.err()).contains("temp: learned prior");
        Map<Integer, String[]> rows = read(output, "temp,wind,note,temp_filled,temp_stddev");
        double squares = 0;
        double covered = 0;
        for (int cell = 0; cell < values.length; cell++) {
            String[] row = rows.get(cell);
            boolean gap = cell % 9 == 0 || cell == 1004;
            double error = Math.abs(Double.parseDouble(row[2]) - values[cell]);
            assertThat(List.of(row[3].isEmpty(), row[4], row[5], Double.parseDouble(row[6]) > 0, error > 0))
                    .containsExactly(cell == 5, "x" + cell % 3, "" + gap, gap, gap);
            squares += error * error / 357;
            covered += gap && error <= 1.645 * Double.parseDouble(row[6]) ? 1.0 / 357 : 0;
        }
        assertThat(covered).isBetween(0.85, 0.95);
        assertThat(printedRmse(run) / Math.sqrt(squares)).isBetween(0.8, 1.25);

        Path page = folder.resolve("page.html");
        Cli.run("report", "--input", output, "--suspects", suspects, "--output", page)
                .succeeded();
        assertThat(Browser.render(page))
                .contains("<dt>Filled</dt><dd>357", "Node n2, temp", ">90% band</text>", ">suspects</text>")
                .doesNotContain("NaN");

        Cli.run("interpolate", "--input", input, "--variables", "note", "--output", output, "--overwrite")
                .failed(2, "'note'", "no measured numbers");
    }

    @Test
    void theErrorBarsHoldInANetworkOutageAndAtSilentAndConstantNodes() throws IOException {
        // n0 never reports and lies above its neighbour, n2 has a spike, n7 is constant, and all are out for a third
        // of the time.
        double[] values = truth.values();
        Arrays.setAll(values, cell -> cell < STEPS ? values[cell] + 2 : cell >= 7 * STEPS ? 17 : values[cell]);
        IntPredicate outage = cell -> cell % STEPS >= 100 && cell % STEPS < 230;
        values[1103] += 25;
        Path input =
                table("value", cell -> cell < STEPS || outage.test(cell) || cell % 11 == 0 ? "" : "" + values[cell]);
        Path output = folder.resolve("whole.csv");
        Cli run = Cli.run("interpolate", "--input", input, "--edges", edges(), "--uncertainty", "--output", output)
                .succeeded();

        Map<Integer, String[]> rows = read(output, "value,filled,stddev");
        IntToDoubleFunction error = cell -> Math.abs(Double.parseDouble(rows.get(cell)[2]) - values[cell]);
        int[] gaps = IntStream.range(0, values.length)
                .filter(cell -> rows.get(cell)[3].equals("true"))
                .toArray();
        double rmse = Math.sqrt(Arrays.stream(gaps)
                .mapToDouble(cell -> Math.pow(error.applyAsDouble(cell), 2))
                .average()
                .orElseThrow());
        // One outage is one draw of a random walk, so its own error varies twofold. Single gaps have a tenth of it.
        assertThat(printedRmse(run) / rmse).isBetween(0.5, 3.0);
        for (IntPredicate kind : List.<IntPredicate>of(outage, cell -> cell < STEPS && !outage.test(cell))) {
            assertThat(Arrays.stream(gaps)
                            .filter(kind.and(cell -> cell < 7 * STEPS))
                            .mapToDouble(cell -> error.applyAsDouble(cell) / Double.parseDouble(rows.get(cell)[4]))
                            .average()
                            .orElseThrow())
                    .isBetween(0.2, 1.6);
        }
        assertThat(IntStream.range(7 * STEPS, 8 * STEPS).mapToDouble(error)).containsOnly(0.0);

        Cli shortOnly = Cli.run("interpolate", "--input", input, "--max-gap", 3, "--output", output, "--overwrite")
                .succeeded();
        assertThat(printedRmse(shortOnly))
                .as("the error of the single gaps alone")
                .isBetween(0.15, 0.5);
    }

    private static double printedRmse(Cli run) {
        return Double.parseDouble(run.out().replaceAll("(?s).*RMSE (\\S+) .*", "$1"));
    }

    @Test
    void anArchiveBringsItsGraphAndABankSynthesizesBack() throws IOException {
        Path input = table("value", cell -> "" + truth.values()[cell]);
        Path archive = folder.resolve("a.arma");
        Path bands = folder.resolve("bands.csv");
        Path back = folder.resolve("back.csv");
        Cli.run("filter", "--input", input, "--bank", "meyer:3", "--output", bands)
                .failed(2, "no graph");
        Cli.run("compress", "--input", input, "--edges", edges(), "--max-error", 0, "--output", archive)
                .succeeded();
        assertThat(Cli.run(
                                "filter",
                                "--input",
                                archive,
                                "--bank",
                                "meyer:3",
                                "--shift",
                                "random-walk",
                                "--output",
                                bands)
                        .succeeded()
                        .err())
                .contains("the archive's own");
        assertThat(read(bands, "band0,band1,band2")).hasSize(NODES * STEPS);
        Cli.run("filter", "--input", bands, "--edges", edges(), "--bank", "meyer:4", "--synthesize", "--output", back)
                .failed(2, "band0 to band3");
        Cli.run(
                        "filter",
                        "--input",
                        bands,
                        "--edges",
                        edges(),
                        "--bank",
                        "meyer:3",
                        "--shift",
                        "random-walk",
                        "--synthesize",
                        "--output",
                        back)
                .succeeded();
        read(back, "value")
                .forEach((cell, row) ->
                        assertThat(Double.parseDouble(row[2])).isCloseTo(truth.values()[cell], within(1e-5)));

        Path none = folder.resolve("none.csv");
        assertThat(Cli.run("detect", "--input", archive, "--output", none)
                        .succeeded()
                        .out())
                .contains("0 suspects");
        assertThat(Cli.run("interpolate", "--input", archive, "--suspects", none, "--output", back, "--overwrite")
                        .succeeded()
                        .out())
                .contains("0 gaps filled");
    }

    @Test
    void aFilterWorksOnEachChosenVariableAndCarriesTheRest() throws IOException {
        Path input = Files.writeString(folder.resolve("in.csv"), "time,node,a,note,b,c\n0,n0,3,p,30,\n0,n1,0,q,0,7\n");
        Path edge = Files.writeString(folder.resolve("edge.csv"), "src,dst\nn0,n1\n");
        Path output = folder.resolve("out.csv");
        Cli.run("filter", "--input", input, "--edges", edge, "--response", "tikhonov:1", "--output", output)
                .failed(2, "of 'c'", "--fill-gaps");
        Cli.run(
                        "filter",
                        "--input",
                        input,
                        "--edges",
                        edge,
                        "--response",
                        "tikhonov:1",
                        "--variables",
                        "b,a",
                        "--output",
                        output)
                .succeeded();
        String[] first = read(output, "a,note,b,c").get(0);
        assertThat(new double[] {Double.parseDouble(first[2]), Double.parseDouble(first[4])})
                .containsExactly(new double[] {2, 20}, within(1e-4));
        assertThat(List.of(first[3], first[5])).containsExactly("p", "");

        Cli.run(
                        "filter",
                        "--input",
                        input,
                        "--edges",
                        edge,
                        "--bank",
                        "itersine:2",
                        "--variables",
                        "a,c",
                        "--fill-gaps",
                        "--output",
                        output,
                        "--overwrite")
                .succeeded();
        assertThat(Double.parseDouble(
                        read(output, "a_band0,a_band1,note,b,c_band0,c_band1").get(0)[6]))
                .isCloseTo(7, within(1e-3));
    }
}

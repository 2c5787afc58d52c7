package org.armagraph.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.univocity.parsers.csv.CsvParser;
import com.univocity.parsers.csv.CsvParserSettings;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Collectors;
import org.armagraph.SharedData;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReproduceCommandTest {
    @TempDir
    Path folder;

    private Cli reproduce(String set) {
        return Cli.run(
                "reproduce",
                "--input",
                SharedData.signalsFile(set),
                "--nodes",
                SharedData.path(set + "/nodes.csv"),
                "--output",
                folder,
                "--every",
                62);
    }

    @Test
    void everyExperimentRunsAndAgreesWithThePaper() {
        assertThat(reproduce("molene").succeeded().out())
                .contains("Butterworth", "ARMA_K", "gradient IIR", "chebyshev");
        Map<String, Double> errors = new CsvParser(new CsvParserSettings())
                .parseAll(folder.resolve("reproduction.csv").toFile(), StandardCharsets.UTF_8).stream()
                        .skip(1)
                        .collect(Collectors.toMap(
                                row -> row[0] + "/" + row[4] + "/" + row[5],
                                row -> Double.valueOf(row[6]),
                                (one, conjugate) -> one));
        assertThat(errors.entrySet().stream()
                        .filter(row -> row.getKey().startsWith("eigenvalues/"))
                        .mapToDouble(Map.Entry::getValue)
                        .sum())
                .isCloseTo(100, withinPercentage(1e-9));
        // A connected graph of 100 nodes has one eigenvalue near 0.
        assertThat(errors.get("eigenvalues/eigenvalues/0.02")).isEqualTo(1);
        assertThat(errors.get("response-undirected/fir, FIR(16)/1")).isCloseTo(0.5, withinPercentage(1e-3));
        assertThat(errors.get("convergence/ARMA(9,10)/5")).isCloseTo(1.1e-4, withinPercentage(5));
        assertThat(errors.get("cg-1000/ARMA by CG, PT + Q <= K/20")).isCloseTo(0.22, withinPercentage(10));
        assertThat(errors.get("cg-1000/fir/20")).isCloseTo(0.31, withinPercentage(10));
        assertThat(errors.get("interpolation/ARMA by CG, omega 1/50"))
                .isCloseTo(errors.get("interpolation/exact, omega 1/50"), withinPercentage(5));
        String[][] betterThenWorse = {
            {"universal-undirected/iterative/16", "universal-undirected/ARMA_K (Isufi et al.)/16"},
            {"universal-undirected/ARMA_K (Isufi et al.)/16", "universal-undirected/Butterworth (Shi et al.)/16"},
            {"universal-directed/prony-projection/16", "universal-directed/fir/16"},
            {"erdos-renyi/iterative/30", "erdos-renyi/gradient IIR (Shi et al.)/30"},
            {"interpolation/exact, omega 1/90", "interpolation/exact, omega 1/10"},
            {"interpolation/exact, omega 1/50", "interpolation/FIR(20), omega 1/50"},
            {"compression/ARMA/23", "compression/FIR/23"},
            {"compression-snapshot/ARMA/23", "compression-snapshot/FIR/23"},
            {"prediction-bits/ARMA, directed/7", "prediction-bits/FIR, directed/7"},
            {"prediction-bits/plain rounding/7", "prediction-order/7 bits, directed/3"}
        };
        for (String[] pair : betterThenWorse) {
            assertThat(errors.get(pair[0])).as(pair[0]).isLessThan(errors.get(pair[1]));
        }
        reproduce("molene").failed(2, "--overwrite");
    }

    @Test
    void unsuitableDataIsRefused() {
        Cli.run("reproduce", "--input", "signals.csv", "--output", folder).failed(2, "--nodes");
        reproduce("aqi36").failed(2, "gaps");
        assertThat(folder).isEmptyDirectory();
    }
}

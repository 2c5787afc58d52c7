package org.armagraph.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.armagraph.SharedData;
import org.armagraph.design.ArmaFilter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DesignCommandTest {
    @TempDir
    Path folder;

    private Cli design(String flags, Object... more) {
        return Cli.runWithoutSpark(
                Stream.of(new Object[] {"design", "--output", folder.resolve("f.json")}, flags.split(" "), more)
                        .flatMap(Stream::of)
                        .toArray());
    }

    private JsonNode written() throws IOException {
        return new ObjectMapper().readTree(folder.resolve("f.json").toFile());
    }

    @Test
    void writesTheFilterAndReportsOnIt() throws IOException {
        Cli run = design("--response lowpass:1 --orders 6,10").succeeded();
        assertThat(run.out()).contains("ARMA(6,10)", "100 grid points", "between points", "poles", "cost");
        assertThat(run.err()).contains("--transition");
        assertThat(written().get("rnmse").doubleValue()).isLessThan(1.5e-3);
        assertThat(written().get("poles")).hasSize(6);
        assertThat(ArmaFilter.fromJson(written().toString()).at(0.5)).isCloseTo(1, within(0.01));
        design("--response heat:1 --order 2").failed(2, "--overwrite");
        assertThat(design("--response lowpass:1 --orders 9,10 --method iterative --overwrite")
                        .succeeded()
                        .err())
                .contains("lies on [0, 2]");
        assertThat(written().get("basis").asText()).isEqualTo("monomial");
        assertThat(folder.toFile().list()).containsExactly("f.json");
    }

    @Test
    void fitsAGraphOrTheDisc() throws IOException {
        Path nodes = SharedData.path("molene/nodes.csv");
        assertThat(design("--response heat:5 --order 8 --directed --nodes", nodes)
                        .succeeded()
                        .out())
                .contains("32 eigenvalues", "adjacency");
        assertThat(design("--response heat:5 --order 8 --overwrite --grid 50 --nodes", nodes)
                        .succeeded()
                        .out())
                .contains("50 grid points", "on the graph");
        assertThat(design("--response heat:5 --tolerance 1e-5 --overwrite --directed")
                        .succeeded()
                        .out())
                .contains("the disc on [-1, 1]");
        assertThat(written().get("rnmseBetween").doubleValue()).isLessThan(1e-5);
    }

    @Test
    void fitsATableAtItsOwnRows() throws IOException {
        Path table = Files.writeString(
                folder.resolve("r.csv"), "frequency,response,weight\n0,1,1\n1,0.5,2\n1.5,7,0\n3,0.25,1\n");
        design("--orders 1,0 --response", table).succeeded();
        assertThat(ArmaFilter.fromJson(written().toString()).at(2)).isCloseTo(1 / 3.0, within(1e-12));
    }

    @Test
    void badUsageWritesNothing() throws IOException {
        Path river = Files.writeString(folder.resolve("edges.csv"), "src,dst\na,b\nb,c\n");
        design("--response lowpass:1").failed(2, "exactly one");
        design("--response lowpass:1 --order 3 --orders 1,2").failed(2, "exactly one");
        design("--response lowpass:1 --orders 3").failed(2, "--orders");
        design("--response lowpas:1 --order 3").failed(2, "lowpass:1");
        design("--response nowhere.csv --order 3").failed(2, "nowhere.csv");
        design("--response lowpass:1 --order 3 --method best").failed(2, "refined");
        design("--response lowpass:1 --order 3 --shift laplacian").failed(2, "--edges");
        design("--response lowpass:1 --order 12 --grid 10").failed(2, "10 frequencies");
        design("--response heat:1 --order 1 --directed --edges", river).failed(2, "acyclic", "--grid");
        assertThat(folder.toFile().list()).containsExactly("edges.csv");
    }
}

package org.armagraph.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.armagraph.SharedData;
import org.armagraph.archive.Archives;
import org.armagraph.job.ArchiveInfo;
import org.armagraph.job.Compress;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArchiveCommandsTest {
    private Path folder;
    private Path archive;

    @BeforeEach
    void start(@TempDir Path temporary) {
        folder = temporary;
        archive = folder.resolve("a.arma");
    }

    private JsonNode inspect() throws IOException {
        return new ObjectMapper()
                .readTree(Cli.runWithoutSpark("inspect", "--input", archive, "--json")
                        .succeeded()
                        .out());
    }

    private Cli compress(Path input, Object... flags) {
        return Cli.run(Stream.concat(Stream.of("compress", "--input", input, "--output", archive), Stream.of(flags))
                .toArray());
    }

    private Path csv(String text) throws IOException {
        return Files.writeString(Files.createTempFile(folder, "input", ".csv"), text);
    }

    @ParameterizedTest
    @CsvSource({
        "molene, 0.25, 4000",
        "era5-uk-t2m, 0.01, 40000",
        "noaa-hourly, 0.05, 30000",
        "danube, 0.5, 8000",
        "aqi36, 0.5, 20000",
        "montevideo-bus, 0.5, 15000"
    })
    void realDataComesBackWithinTheBound(String set, double bound, long overhead) throws IOException {
        Path signals = SharedData.signalsFile(set);
        List<Object> flags =
                new ArrayList<>(List.of("--max-error", bound, "--nodes", SharedData.path(set + "/nodes.csv")));
        if (Files.exists(signals.resolveSibling("edges.csv"))) {
            flags.addAll(List.of("--edges", signals.resolveSibling("edges.csv"), "--directed"));
        }
        compress(signals, flags.toArray()).succeeded();
        Path back = folder.resolve("back.csv");
        Cli.run("decompress", "--input", archive, "--output", back).succeeded();

        List<String[]> original = SharedData.rows(signals);
        List<String[]> restored = SharedData.rows(back);
        assertThat(restored).hasSameSizeAs(original);
        assertThat(restored.get(0)).isEqualTo(original.get(0));
        long values = 0;
        double largest = 0;
        for (int row = 1; row < original.size(); row++) {
            assertThat(restored.get(row)[0]).isEqualTo(original.get(row)[0]);
            for (int column = 1; column < original.get(row).length; column++) {
                String cell = original.get(row)[column];
                String found = restored.get(row)[column];
                if (!cell.isEmpty() || !found.isEmpty()) {
                    values++;
                    largest = Math.max(largest, Math.abs(Double.parseDouble(cell) - Double.parseDouble(found)));
                }
            }
        }
        assertThat(largest).isLessThanOrEqualTo(bound);
        JsonNode json = inspect();
        assertThat(json.get("values").asLong()).isEqualTo(values);
        assertThat(json.get("nodes").asInt()).isEqualTo(original.get(0).length - 1);
        assertThat(json.get("steps").asInt()).isEqualTo(original.size() - 1);
        assertThat(json.get("maxError").asDouble()).isEqualTo(bound);
        assertThat(json.get("bytes").asLong())
                .isEqualTo(Archives.files(archive).stream()
                        .mapToLong(name -> archive.resolve(name).toFile().length())
                        .sum())
                .isLessThan(json.get("payloadBytes").asLong() + overhead);
    }

    @Test
    void aDailyPipelineOfWideFiles() throws IOException {
        Path monday = csv("time,a,\"b,c\"\n2024-03-04T00:00:00,1.5,\n2024-03-04T12:00:00,2.5,7\n");
        Path tuesday = csv("time,d,\"b,c\"\n2024-03-04T00:00:00,,6\n2024-03-05T00:00:00,9,8\n");
        compress(monday, "--max-error", 0, "--append").succeeded();
        assertThat(Cli.run("verify", "--input", archive, "--original", monday)
                        .succeeded()
                        .out())
                .contains("3 readings match");
        assertThat(compress(tuesday, "--append").succeeded().out()).contains("Added 3 readings");
        assertThat(compress(tuesday, "--append").succeeded().out()).contains("Nothing changed");
        Cli.run("verify", "--input", archive, "--original", tuesday).failed(1, "does not match");
        Cli.run("verify", "--input", archive, "--original", tuesday, "--partial")
                .succeeded();
        assertThat(Cli.run("compact", "--input", archive).succeeded().out()).contains("segments 2 to 1");
        assertThat(Cli.runWithoutSpark("inspect", "--input", archive).out()).contains("3, from 2024-03-04T00:00:00");

        Path back = folder.resolve("back.csv");
        Cli.run(
                        "decompress",
                        "--input",
                        archive,
                        "--output",
                        back,
                        "--to",
                        "2024-03-04",
                        "--select",
                        "b,c",
                        "--select",
                        "d, a")
                .succeeded();
        assertThat(Files.readString(back))
                .isEqualTo("time,\"b,c\",d,a\n2024-03-04T00:00:00,6,,1.5\n2024-03-04T12:00:00,7,,2.5\n");
    }

    @Test
    void badInputGetsOneLineAndWritesNothing() throws IOException {
        Path good = csv("time,node,value\n1,a,1\n");
        compress(csv("time,node,value\n1,a,1\n1,a,2\n"), "--max-error", 0).failed(2, "a");
        compress(good, "--max-error", 0, "--value-column", "kelvin").failed(2, "kelvin");
        compress(good, "--max-error", -1).failed(2, "--max-error is -1");
        compress(good, "--max-error", "NaN").failed(2, "--max-error is NaN");
        compress(good).failed(2, "needs a bound");
        compress(good, "--max-error", 1, "--max-range-error", 0.1).failed(2, "Keep one");
        compress(good, "--max-error", 1, "--bits", 3).failed(2, "--bits does not apply");
        compress(good, "--codec", "zip").failed(2, "no codec 'zip'");
        compress(good, "--max-error", 1, "--append", "--overwrite").failed(2, "contradict");
        Cli.runWithoutSpark("inspect", "--input", archive).failed(2, "does not exist");
        Cli.runWithoutSpark("verify", "--input", folder).failed(2, "not an archive");
        assertThatThrownBy(() -> Compress.to(archive.toString())
                        .maxError(0)
                        .option("effort", "most")
                        .check(new Configuration()))
                .hasMessageContaining("no effort 'most'");
        assertThat(archive).doesNotExist();

        assertThat(compress(csv("time,a\n1,\n"), "--max-error", 0).succeeded().out())
                .containsPattern("0 readings of 1 node at 1 step in [\\d,]+ bytes; error none");
        compress(good, "--max-error", 0, "--overwrite").succeeded();
        List<String> files = Archives.files(archive);
        compress(good, "--max-error", 0).failed(2, "already exists", "--overwrite");
        Cli.run("decompress", "--input", archive, "--output", good).failed(2, "--overwrite");
        Cli.run("decompress", "--input", archive, "--output", archive, "--overwrite")
                .failed(2, "Choose another output");
        assertThat(Archives.files(archive)).isEqualTo(files);
    }

    @Test
    void anArchiveIsAnInputLikeAnyOther() throws IOException {
        // The archive knows its columns, so the wide one's 'id' is not taken for node ids.
        Path rows = csv("time,node,value\n2024-03-04,notes,1\n2024-03-04,id,2\n2024-03-05,id,9007199254740993\n");
        Path wide = csv("z,time,id\n1.5,1,\n2.5,2,7\n");
        Path edges = csv("src,dst\nz,id\n");
        Path copy = folder.resolve("copy.arma");
        for (Path input : List.of(rows, wide)) {
            compress(
                            input,
                            "--max-error",
                            0,
                            "--overwrite",
                            "--edges",
                            edges,
                            "--input-layout",
                            input == wide ? "wide" : "long")
                    .succeeded();
            Cli.run("compress", "--input", archive, "--output", copy, "--max-error", 0, "--overwrite")
                    .succeeded();
            ArchiveInfo first = ArchiveInfo.read(new Configuration(), archive.toString());
            assertThat(ArchiveInfo.read(new Configuration(), copy.toString()))
                    .usingRecursiveComparison()
                    .ignoringFields("bytes")
                    .isEqualTo(first);
            Cli.run("verify", "--input", copy, "--original", input, "--input-layout", first.layout())
                    .succeeded();
        }
        Path back = folder.resolve("back.csv");
        Cli.run(
                        "interpolate",
                        "--input",
                        archive,
                        "--edges",
                        edges,
                        "--prior",
                        "graph",
                        "--shift",
                        "laplacian",
                        "--missing",
                        7,
                        "--output",
                        back)
                .succeeded();
        assertThat(back).hasContent("z,time,id\n1.5,1,1.5\n2.5,2,2.5\n");
    }
}

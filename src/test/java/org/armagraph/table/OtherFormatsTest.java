package org.armagraph.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** JSON, and the files that {@code inputs/make_binary.py} wrote with pandas, Arrow, openpyxl and netCDF4. */
class OtherFormatsTest {
    private static final ReadOptions DEFAULTS = ReadOptions.defaults();
    private static final Path BINARY = LocalTable.INPUTS.resolve("binary");

    @TempDir
    Path folder;

    private static LocalTable read(Object file, ReadOptions options) {
        Path path = BINARY.resolve(file.toString());
        LocalTable table = LocalTable.read(path, options);
        long pieces = Files.isDirectory(path) ? 1 << 20 : 50;
        assertThat(LocalTable.read(path, options, pieces).cells()).isEqualTo(table.cells());
        return table;
    }

    private static double[][] positions(String file, String... ids) {
        return Network.read(LocalTable.HADOOP, BINARY + "/" + file, null, DEFAULTS)
                .align(List.of(ids))
                .axes();
    }

    @Test
    void jsonLinesMayNestAndBringKeysLate() throws IOException {
        assertThat(read("../readings.jsonl", DEFAULTS).cells()).hasSize(6).contains("2023-01-01T02:00:00Z b=13.5");
        Path file = Files.writeString(
                folder.resolve("log.jsonl"),
                "{\"ts\":1,\"id\":\"007\",\"air\":{\"t\":1.234,\"ok\":true}}\r\n\n".repeat(1100)
                        + "{\"id\":\"007\",\"ts\":2,\"air\":{\"t\":NaN,\"ok\":null},\"tags\":[1.10,\"a\"]}");
        LocalTable table = LocalTable.read(file, DEFAULTS, 20_000);
        assertThat(table.format().variableNames()).containsExactly("air.t", "air.ok", "tags");
        assertThat(table.cells())
                .startsWith("1 007 air.t=1.234", "1 007 air.ok=true", "1 007 tags=")
                .endsWith("2 007 air.t=NaN", "2 007 air.ok=", "2 007 tags=[1.10,\"a\"]");
        Path typed = Files.writeString(folder.resolve("t.jsonl"), "{\"time\":1,\"a\":\"1.200\",\"b\":\"0,5\"}\n");
        assertThat(read(typed, DEFAULTS).cells()).containsExactly("1 a=1200", "1 b=0.5");
        Path array = Files.writeString(folder.resolve("a.json"), "[\n {\"time\": 1,\n  \"a\": 2},\n {\"time\": 2}\n]");
        assertThat(read(array, DEFAULTS).cells()).containsExactly("1 a=2", "2 a=");
    }

    @Test
    void faultyJsonIsRefusedByLine() throws IOException {
        String good = "{\"time\":1,\"a\":2}\n";
        Map<String, String> faults = Map.of(
                "{\"time\":2,\"a\":",
                "not valid JSON",
                "{\"time\":2,\"a\":1,\"a\":2}",
                "twice",
                "{\"a\":".repeat(100_000),
                "limit of 64 levels",
                "{\"a\":" + "[".repeat(100_000),
                "limit of 64 levels",
                "7",
                "not an object");
        for (Map.Entry<String, String> fault : faults.entrySet()) {
            Path file = Files.writeString(folder.resolve("bad.jsonl"), good.repeat(1500) + fault.getKey());
            assertThatThrownBy(() -> LocalTable.read(file, DEFAULTS, 9000))
                    .hasMessageContainingAll("line 1501", fault.getValue());
        }
    }

    @Test
    void aSheetHasRealDatesAndIsChosenByItsHeaderOrName() {
        LocalTable gauges = read("gauges.xlsx", DEFAULTS);
        assertThat(gauges.cells())
                .hasSize(6)
                .contains(
                        "2024-03-14T00:00:00 Weir=1.234",
                        "2024-03-14T01:00:00 Mühle=",
                        "2024-03-14T02:00:00 Mühle=0.3");
        assertThat(gauges.note())
                .contains("sheet 'Levels' (not 'About', 'Nodes')")
                .doesNotContain("warning");
        assertThat(positions("gauges.xlsx#Nodes", "007")).isDeepEqualTo(new double[][] {{0}, {1}});
        assertThat(read("years.xlsx", DEFAULTS.sheet("2023")).cells()).containsExactly("2024-03-14T01:00:00 a=1");
        assertThatThrownBy(() -> read("years.xlsx", DEFAULTS.sheet("3"))).hasMessageContaining("B2 holds a formula");
        assertThatThrownBy(() -> read("years.xlsx", DEFAULTS.sheet("x"))).hasMessageContaining("'2023', '2024'");
    }

    @Test
    void aWorkbookThatUnpacksToTooMuchIsRefused() throws IOException {
        Path file = folder.resolve("bomb.xlsx");
        try (java.util.zip.ZipOutputStream zip = new java.util.zip.ZipOutputStream(Files.newOutputStream(file))) {
            zip.setLevel(1);
            zip.putNextEntry(new java.util.zip.ZipEntry("xl/sharedStrings.xml"));
            for (int mebibytes = 0; mebibytes <= 128; mebibytes++) {
                zip.write(new byte[1 << 20]);
            }
        }
        assertThatThrownBy(() -> read(file, DEFAULTS)).hasMessageContaining("128 MiB");
    }

    @Test
    void aGridIsUnpackedAndPlaced() {
        for (String file : List.of("grid.nc", "grid-classic.nc")) {
            LocalTable grid = read(file, DEFAULTS);
            assertThat(grid.format().variableNames()).containsExactly("t2m", "wind");
            assertThat(grid.cells())
                    .hasSize(36)
                    .contains("2024-03-14T00:00:00Z 50.1_-1 t2m=280", "2024-03-14T02:00:00Z 50.2_1 t2m=282.12")
                    .contains("2024-03-14T01:00:00Z 50.1_1 t2m=", "2024-03-14T01:00:00Z 50.2_0 t2m=281.11")
                    .contains("2024-03-14T00:00:00Z 50.2_0 wind=1.5", "2024-03-14T01:00:00Z 50.2_0 wind=");
            assertThat(grid.note()).contains("not stored: 'time_ends'");
            assertThat(positions(file, "50.2_-1")).isDeepEqualTo(new double[][] {{-1}, {50.2}});
        }
    }

    @Test
    void stationSeriesAgreeInEveryRepresentation() {
        for (String form : List.of("orthogonal", "incomplete", "counted", "indexed")) {
            String file = "stations-" + form + ".nc";
            assertThat(read(file, DEFAULTS).cells())
                    .as(form)
                    .containsExactlyInAnyOrder(
                            "2024-03-14T00:00:00Z north=1",
                            "2024-03-14T01:00:00Z north=2",
                            "2024-03-14T00:00:00Z 007=3",
                            "2024-03-14T01:00:00Z 007=40000");
            assertThat(positions(file, "007")).isDeepEqualTo(new double[][] {{11}, {50}});
        }
    }

    @Test
    void pandasFoldersMayHoldBrotliColonsEmptyFilesAndAnIndex() throws IOException {
        for (String name : BINARY.resolve("pandas").toFile().list()) {
            Files.copy(BINARY.resolve("pandas/" + name), folder.resolve(name.replace('_', ':')));
        }
        LocalTable table = read(folder, DEFAULTS);
        assertThat(table.cells())
                .containsExactly("2024-03-14T00:00:00 a=1.5", "2024-03-14T01:00:00 a=", "2024-03-14T02:00:00 a=3.5");
        assertThat(table.note()).contains("not stored: 'row_id'");
        assertThat(read("multiindex.parquet", DEFAULTS).cells())
                .containsExactly("2024-03-14T00:00:00 p=1.5", "2024-03-14T00:00:00 q=2.5");
    }

    @Test
    void aFolderBeatsAColumnOfItsName() throws IOException {
        Files.copy(
                BINARY.resolve("arrow.orc"),
                Files.createDirectory(folder.resolve("NODE=Z%C3%BCrich")).resolve("0.orc"));
        assertThat(read(folder, DEFAULTS).nodes()).containsExactly("Zürich");
    }

    @Test
    void orcKeepsTypesAndNanoseconds() {
        assertThat(read("arrow.orc", DEFAULTS.valueColumn("all")).cells())
                .containsExactly(
                        "1970-01-01T00:00:01.500 a value=1.5",
                        "1970-01-01T00:00:01.500 a ok=true",
                        "1970-01-01T00:00:00.000000001 b value=",
                        "1970-01-01T00:00:00.000000001 b ok=false");
    }

    @Test
    void orcKeepsFractionsBefore1970() {
        assertThat(read("before-1970.orc", DEFAULTS).cells())
                .containsExactly(
                        "1969-12-31T23:59:58.500 a=0",
                        "1969-12-31T23:59:59.500 a=1",
                        "1969-12-31T23:59:58.999999 a=2",
                        "1969-12-31T23:59:59.999999999 a=3",
                        "1969-12-31T23:59:58 a=4",
                        "1969-12-30T23:59:59.999000001 a=5");
    }

    @Test
    void netCdfVariablesOfFewerDimensionsAreRepeated() {
        assertThat(read("extras.nc", DEFAULTS.valueColumn("all")).cells())
                .filteredOn(cell -> cell.contains("south"))
                .containsExactlyInAnyOrder(
                        "2024-03-14T00:00:00Z south level=2.5",
                        "2024-03-15T00:00:00Z south level=4.5",
                        "2024-03-14T00:00:00Z south flag=",
                        "2024-03-15T00:00:00Z south flag=d",
                        "2024-03-14T00:00:00Z south height=20",
                        "2024-03-15T00:00:00Z south height=20");
    }

    @Test
    void aRowOfTooManyCellsIsRefused() throws IOException {
        Path file = Files.writeString(folder.resolve("commas.csv"), "time" + ",".repeat(2_000_001) + "\n");
        assertThatThrownBy(() -> LocalTable.read(file, DEFAULTS)).hasMessageContaining("limit of 2,000,000");
    }
}

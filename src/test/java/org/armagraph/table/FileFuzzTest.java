package org.armagraph.table;

import static org.armagraph.table.Fuzzing.ROUNDS;
import static org.armagraph.table.Fuzzing.mutate;
import static org.armagraph.table.Fuzzing.mutateLines;
import static org.armagraph.table.Fuzzing.survives;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.armagraph.cli.Main;
import org.armagraph.table.side.ResponseTable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;

/** Whole files, damaged or made at random. None may crash a reader, and an undamaged one must come back as it was. */
class FileFuzzTest {
    private static final ReadOptions DEFAULTS = ReadOptions.defaults();
    private final Random random = Fuzzing.random();

    @TempDir
    Path folder;

    @Test
    void mutatedFilesEndInResultsOrClearErrors() throws IOException {
        String[] seeds = {
            "time,a,b\n2024-01-31T00:00:00Z,1.5,\n2024-02-01T06:30:00+01:00,-2,\"1,234.25\"\n",
            "Title\nDate;Station;Value\n31.01.2024 6:00;a;1,5\n01.02.2024 7:00;b;mq\nEOF\n",
            "step   a   b\n20240131  1e3  NA\n20240201  2   4\n",
            "node,lat,lon\na,48°51'18N,3°00'12W\nb,47.5,356\n",
            "src,dst,weight\na,b,1.5\nb,c,2\n",
            "frequency,response\n0,1\n1,0.5\n"
        };
        Path file = folder.resolve("fuzz.csv");
        String name = file.toString();
        int read = 0;
        for (int round = 0; round < 50 * ROUNDS; round++) {
            int kind = round % seeds.length;
            String text = mutate(random, seeds[kind]);
            byte[] bytes = text.getBytes(random.nextInt(8) == 0 ? StandardCharsets.UTF_16 : StandardCharsets.UTF_8);
            if (random.nextInt(10) == 0 && bytes.length > 0) {
                bytes[random.nextInt(bytes.length)] = (byte) random.nextInt();
            }
            Files.write(file, bytes);
            Executable reader = switch (kind) {
                case 3 ->
                    () -> Network.read(LocalTable.HADOOP, name, null, DEFAULTS).graph();
                case 4 ->
                    () -> Network.read(LocalTable.HADOOP, null, name, DEFAULTS).graph();
                case 5 -> () -> ResponseTable.read(LocalTable.HADOOP, name, DEFAULTS);
                default ->
                    () -> assertThat(LocalTable.read(file, DEFAULTS).cells())
                            .isEqualTo(LocalTable.read(file, DEFAULTS, 16).cells());
            };
            read += survives(text, reader) ? 1 : 0;
        }
        assertThat(read).isBetween(5 * ROUNDS, 45 * ROUNDS);
    }

    @Test
    void mutatedFilesOfOtherShapesEndInResultsOrClearErrors() throws IOException {
        Map<String, ReadOptions> shapes = new TreeMap<>();
        Stream.of(
                        "buoy-stdmet.txt",
                        "toa5.dat",
                        "pandas-multiindex-numeric.csv",
                        "dates-in-columns.csv",
                        "grafana-units.csv")
                .forEach(name -> shapes.put(name, DEFAULTS));
        Stream.of(
                        "backslash-quote.csv",
                        "headerless-long.csv",
                        "readings.jsonl",
                        "graph.mtx",
                        "adjacency5.csv",
                        "positions-headerless.csv")
                .forEach(name -> shapes.put(name, DEFAULTS));
        shapes.put("split-ymd-one-month.csv", DEFAULTS.valueColumn("all"));
        shapes.put("aqs-hourly.csv", DEFAULTS.nodeColumn("County Code,Site Num").timeZone("UTC"));
        shapes.put("lcd.csv", DEFAULTS.suffixes(ReadOptions.Suffixes.DROP));
        shapes.put("no-time-column.csv", DEFAULTS.timeFormat("rows"));
        shapes.put("motes-headerless.txt", DEFAULTS.columns("date", "time", "", "node", "value"));
        shapes.put("parameter-column.csv", DEFAULTS.variableColumn("parameter").where("location", "Hill"));
        int read = 0;
        for (Map.Entry<String, ReadOptions> shape : shapes.entrySet()) {
            Path file = folder.resolve(shape.getKey());
            String seed = Files.readString(LocalTable.INPUTS.resolve(shape.getKey()));
            ReadOptions options = shape.getValue();
            Executable reader = switch (shape.getKey()) {
                case "graph.mtx", "adjacency5.csv" ->
                    () -> Network.read(LocalTable.HADOOP, null, file.toString(), options)
                            .graph();
                case "positions-headerless.csv" ->
                    () -> Network.read(LocalTable.HADOOP, file.toString(), null, options)
                            .graph();
                default ->
                    () -> assertThat(LocalTable.read(file, options).cells())
                            .isEqualTo(LocalTable.read(file, options, 40).cells());
            };
            for (int round = 0; round < ROUNDS; round++) {
                String text = mutateLines(random, seed);
                Files.writeString(file, text);
                read += survives(text, reader) ? 1 : 0;
            }
        }
        assertThat(read).isBetween(ROUNDS, 16 * ROUNDS);
    }

    @Test
    void damagedBinaryFilesEndInResultsOrClearErrors() throws IOException {
        for (String name : List.of(
                "grid-classic.nc",
                "grid.nc",
                "stations-counted.nc",
                "extras.nc",
                "gauges.xlsx",
                "merged.xlsx",
                "arrow.orc",
                "multiindex.parquet")) {
            byte[] seed = Files.readAllBytes(LocalTable.INPUTS.resolve("binary/" + name));
            Path file = folder.resolve(name);
            int refused = 0;
            for (int round = 0; round < (name.contains("classic") ? 10 * ROUNDS : ROUNDS); round++) {
                byte[] bytes = Arrays.copyOf(seed, round % 8 == 0 ? 1 + random.nextInt(seed.length) : seed.length);
                int at = random.nextInt(bytes.length);
                bytes[at] = (byte) (random.nextBoolean() ? random.nextInt() : bytes[at] ^ (1 << random.nextInt(8)));
                Files.write(file, bytes);
                refused += survives(
                                name + ", byte " + at + " = " + bytes[at],
                                () -> LocalTable.read(file, DEFAULTS.valueColumn("all")))
                        ? 0
                        : 1;
            }
            assertThat(refused).isPositive();
        }
    }

    @Test
    void damageThatLongerRunsFoundIsRefused() throws IOException {
        record Damage(String file, int at, int value) {}
        for (Damage damage : List.of(
                new Damage("multiindex.parquet", 104, -58),
                new Damage("multiindex.parquet", 116, -15),
                new Damage("multiindex.parquet", 118, 15),
                new Damage("multiindex.parquet", 218, 16))) {
            byte[] bytes = Files.readAllBytes(LocalTable.INPUTS.resolve("binary/" + damage.file));
            bytes[damage.at] = (byte) damage.value;
            Path file = Files.write(folder.resolve(damage.file), bytes);
            assertThat(survives(damage.toString(), () -> LocalTable.read(file, DEFAULTS)))
                    .isFalse();
        }
    }

    @Test
    void inspectEndsWithACommandOrAClearError() throws IOException {
        List<Path> seeds;
        try (Stream<Path> kinds = Files.list(LocalTable.INPUTS.resolve("kinds"))) {
            seeds = kinds.sorted().toList();
        }
        int read = 0;
        for (int round = 0; round < 6 * ROUNDS; round++) {
            Path seed = seeds.get(round % seeds.size());
            String text = mutateLines(random, Files.readString(seed, StandardCharsets.ISO_8859_1));
            Path file = Files.write(folder.resolve(seed.getFileName()), text.getBytes(StandardCharsets.ISO_8859_1));
            StringWriter said = new StringWriter();
            PrintWriter out = new PrintWriter(said);
            int status = Main.run(new String[] {"inspect", "--input", file.toString()}, out, out);
            assertThat(status).as(() -> text + said).isIn(0, 2);
            if (status == 2) {
                assertThat(said.toString()).as(text).hasLineCount(1).doesNotContain("--help");
            }
            read += status == 0 ? 1 : 0;
        }
        assertThat(read).isPositive();
    }

    @Test
    void wideRowsReadTheSameWithAndWithoutPadding() throws IOException {
        List<String> cells = List.of("", "", "7", "-0.25", "1e3", "NA", "1 234.5");
        for (int round = 0; round < ROUNDS; round++) {
            int width = 14 + random.nextInt(40);
            StringBuilder text = new StringBuilder(IntStream.range(0, width)
                    .mapToObj(node -> ",n" + node)
                    .collect(Collectors.joining("", "time", "\n")));
            for (int hour = 10; hour < 20; hour++) {
                text.append("2024-01-01 ").append(hour).append(":00");
                random.ints(width, 0, cells.size())
                        .forEach(cell -> text.append(',').append(cells.get(cell)));
                text.append('\n');
            }
            Path plain = Files.writeString(folder.resolve("plain.csv"), text);
            Path padded = Files.writeString(
                    folder.resolve("padded.csv"), text.toString().replace(",", random.nextBoolean() ? " ," : ", "));
            assertThat(LocalTable.read(plain, DEFAULTS).cells())
                    .hasSize(10 * width)
                    .isEqualTo(LocalTable.read(padded, DEFAULTS).cells());
        }
    }

    @Test
    void randomTablesComeBackInEveryDialect() throws IOException {
        List<String> words = List.of(
                "fog",
                "a b",
                "x,y",
                "p;q",
                "r|s",
                "t\tu",
                "\"",
                "6\" pipe",
                "two\nlines",
                "é",
                "#1",
                "# no",
                "Total",
                "NA",
                " pad ",
                "back\\",
                "time",
                "1 rows",
                "Note: x");
        for (int round = 0; round < 10 * ROUNDS; round++) {
            String delimiter = List.of(",", ";", "\t", "|").get(random.nextInt(4));
            String end = List.of("\n", "\r\n", "\r").get(random.nextInt(3));
            boolean decimalCommas = random.nextBoolean();
            List<Integer> order = Arrays.asList(0, 1, 2, 3, 4);
            Collections.shuffle(order, random);
            List<List<String>> rows = new ArrayList<>(List.of(List.of("time", "station", "sky", "level", "count")));
            List<String> expected = new ArrayList<>();
            for (int day = 1; day <= 2 + random.nextInt(20); day++) {
                String time = LocalDate.of(2024, 1, day).toString();
                String node = words.get(random.nextInt(words.size()));
                String sky = words.get(random.nextInt(words.size()));
                String level = (random.nextInt(4000) - 2000) + "." + random.nextInt(10) + (1 + random.nextInt(9));
                String count = random.nextInt(5) == 0 ? "" : Integer.toString(random.nextInt(100_000));
                rows.add(List.of(time, node, sky, decimalCommas ? level.replace('.', ',') : level, count));
                Stream.of("sky=" + sky, "level=" + level, "count=" + count)
                        .forEach(cell -> expected.add(time + " " + node + " " + cell));
            }
            // The quoting of RFC 4180, and of what would otherwise be padding, a comment or a gap.
            String text = rows.stream()
                    .map(row -> order.stream()
                            .map(row::get)
                            .map(cell -> cell.contains(delimiter) || cell.matches("(?s).*[\"\n].*|[ #].*|NA")
                                    ? '"' + cell.replace("\"", "\"\"") + '"'
                                    : cell)
                            .collect(Collectors.joining(delimiter, "", end)))
                    .collect(Collectors.joining());
            Path file = Files.write(
                    folder.resolve("random.csv"),
                    text.getBytes(random.nextInt(4) == 0 ? StandardCharsets.UTF_16 : StandardCharsets.UTF_8));
            long taskBytes = 16L + random.nextInt(400);
            assertThatCode(() -> assertThat(
                                    LocalTable.read(file, DEFAULTS, taskBytes).cells())
                            .containsExactlyInAnyOrderElementsOf(expected))
                    .as(text)
                    .doesNotThrowAnyException();
        }
    }
}

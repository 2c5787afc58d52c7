package org.armagraph.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.armagraph.Messages;
import org.armagraph.table.ReadOptions.Suffixes;
import org.junit.jupiter.api.Test;

/** What the cells of a text file are read as: numbers with flags and units, times, gaps, and the type of each column. */
class CellsTest extends TextFixture {
    @Test
    void flagsOnNumbersAreRefusedUnlessTold() {
        for (ReadOptions options : List.of(DEFAULTS, DEFAULTS.valueColumn("HourlyDryBulbTemperature"))) {
            String cell = "2023-01-01T01:52:00 99900000001"
                    + (options.valueColumns.isEmpty() ? " HourlyDryBulbTemperature=" : "=");
            assertRefused("lcd.csv", options, "line 3: '32s'", "--suffixes drop");
            assertThat(read("lcd.csv", options.suffixes(Suffixes.DROP)).cells()).contains(cell + "32");
            assertThat(read("lcd.csv", options.suffixes(Suffixes.MISSING)).cells())
                    .contains(cell);
        }
    }

    @Test
    void aUnitThatAWholeColumnSharesIsDropped() throws IOException {
        LocalTable table = read("grafana-units.csv", DEFAULTS);
        assertThat(table.cells()).startsWith("2023-06-01T00:00:00 attic=20.5");
        assertThat(table.note()).contains("unit '°C' dropped");
        assertRefused(text("time,a\n1,900 W\n2,1.2 kW\n"), DEFAULTS, "line 3: '1.2 kW'", "'900 W'");
    }

    @Test
    void damageAndFillValuesAreNamed() {
        assertRefused("nul-bytes.csv", DEFAULTS, "line 4", "NUL bytes");
        assertThat(read("netcdf-fill.csv", DEFAULTS).note()).contains("warning", "--missing 9.96921e36");
        assertThat(read("netcdf-fill.csv", DEFAULTS.missing("9.96921e36")).cells())
                .contains("2024-01-02 a=");
    }

    @Test
    void serialDatesAreRoundedToWhatTheyMean() throws IOException {
        Path file = text("time,a\n45365.0416666667,1\n45365.0417,2\n45365,3\n45365.50001157407,4\n");
        assertRefused(file, DEFAULTS, "--time-format spreadsheet");
        assertThat(read(file, DEFAULTS.timeFormat("spreadsheet")).cells())
                .containsExactly(
                        "2024-03-14T01:00:00 a=1",
                        "2024-03-14T01:00:00 a=2",
                        "2024-03-14T00:00:00 a=3",
                        "2024-03-14T12:00:01 a=4");
        assertThat(read(text("date,a\n45365,1\n"), DEFAULTS).note()).contains("warning", "--time-format spreadsheet");
    }

    @Test
    void eachColumnGetsTheTypeThatLosesNothing() throws IOException {
        Path file = text("""
                count,time,big,zip,node,level,sky,ok,flag
                1,1,9007199254740993,01234,a,2,None,True,1
                -2,2,5,99999,a,2.5,NA,false,E
                ,3,,,a,mq,"NA",,2
                0,4,,,a,,Fog,,
                """);
        LocalTable table = read(file, DEFAULTS);
        assertThat(types(table))
                .containsExactly(
                        "count int",
                        "big bigint",
                        "zip string",
                        "level double",
                        "sky string",
                        "ok boolean",
                        "flag string");
        assertThat(table.format().columns(List.of()))
                .containsExactly("count", "time", "big", "zip", "node", "level", "sky", "ok", "flag");
        assertThat(table.cells())
                .contains("1 a big=9007199254740993", "1 a zip=01234", "1 a sky=None", "2 a sky=", "3 a sky=NA")
                .contains("1 a ok=true", "3 a level=", "1 a flag=1");
        assertThat(table.note()).contains("'flag' holds numbers and words");
    }

    @Test
    void aWordFarDownDecidesForTheWholeColumn() throws IOException {
        String rows = "1,a,7,1.5\n".repeat(3000);
        assertThat(LocalTable.read(text("time,node,p,q\n" + rows + "2,a,x1,2\n"), DEFAULTS, 9000)
                        .cells())
                .startsWith("1 a p=7")
                .contains("2 a p=x1");
        Path faulty = text("time,node,p,q\n" + rows + "2,a,1,ERR\n");
        assertThatThrownBy(() -> LocalTable.read(faulty, DEFAULTS, 9000))
                .hasMessageContainingAll("line 3002: 'ERR'", "--text-column q");
        assertThat(LocalTable.read(faulty, DEFAULTS.textColumns("q")).cells()).endsWith("2 a q=ERR");
    }

    @Test
    void whatADoubleOrAGapWouldLoseIsNamedAndCanBeKept() throws IOException {
        Path file = text("""
                time,node,"land, code",long,mixed,printed
                1,a,NA,0.12345678901234567890123,9007199254740993,1.000000000000000056e-01
                2,a,DE,1.5,0.5,"2,5"
                """);
        assertRefused(file, DEFAULTS, "line 2: a double cannot hold 9007199254740993", "--text-column mixed");
        assertThat(read(file, DEFAULTS.textColumns("mixed")).note())
                .contains("NA in 'land, code' read as a gap", "'0.12345678901234567890123' are rounded")
                .contains("and '2,5' are read as fractions");
        LocalTable kept = read(file, DEFAULTS.textColumns("long,land, code,mixed"));
        assertThat(kept.cells())
                .contains("1 a land, code=NA", "1 a long=0.12345678901234567890123", "1 a mixed=9007199254740993");
        assertThat(kept.note()).doesNotContain("rounded");
        assertThat(read(text("{\"time\":1,\"node\":\"a\",\"version\":\"1.10\",\"t\":1.10}\n"), DEFAULTS)
                        .note())
                .containsOnlyOnce("warning")
                .contains("'version' has strings such as '1.10'");
    }

    @Test
    void aRareFormOfTimeIsRefusedWithItsPattern() throws IOException {
        Map<String, String> forms = Map.of(
                "Wed Jun 14 11:30:00 EDT 2023",
                "EEE MMM [ ]d HH:mm:ss ['EDT']['EST'] yyyy",
                "14JUN2023:11:30:00",
                "ddMMMyyyy[[:][ ]HH:mm[:ss]]",
                "2023-165 11:30",
                "yyyy-DDD['T'][ ]HH:mm[:ss]",
                "2023-06-14 11:30 CEST",
                "yyyy-MM-dd HH:mm[:ss] ['CEST']['CET']",
                "2023-06-14 11.30",
                "yyyy-MM-dd HH.mm");
        for (Map.Entry<String, String> form : forms.entrySet()) {
            Path file = text("time,a\n" + form.getKey() + ",1\n");
            assertRefused(file, DEFAULTS, "--time-format " + Messages.shellWord(form.getValue()));
            assertThat(read(file, DEFAULTS.timeFormat(form.getValue())).cells())
                    .containsExactly("2023-06-14T11:30:00 a=1");
        }
    }

    @Test
    void aMinimumIsNoMinute() throws IOException {
        assertThat(read(text("date,hour,min,max\n2024-01-01,1,3,9\n"), DEFAULTS).cells())
                .containsExactly("2024-01-01T01:00:00 min=3", "2024-01-01T01:00:00 max=9");
    }

    @Test
    void aColumnOfATimeIsNeverText() throws IOException {
        assertRefused(
                text("land,2020,2021\nDE,1.5,2.5 p\nFR,3,4\n"),
                DEFAULTS.textColumns("2021"),
                "'2.5 p'",
                "--suffixes drop");
    }

    @Test
    void commentsAndColumnsOfGapWordsAreNamed() throws IOException {
        Path file = text("time,node,t,alarm\n1,a,2,none\n# 2,a,3,none\n3,a,4,none\nMedian,,3,\nStd,,1,\n");
        assertThat(read(file, DEFAULTS).note())
                .contains(
                        "'none' read as a gap throughout 'alarm'", "comments among the data ignored", "footer 'Median");
    }
}
